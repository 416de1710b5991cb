#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// J(x) for each source point, of a model T(x) = J(x) φ.
using Jacobians = std::vector<Eigen::Matrix3Xd>;

/// The least-squares φ; the shortest one if the matches leave it open. No weights are all 1.
Eigen::VectorXd fit_parameters(const Jacobians& jacobians, const Points& target,
                               const Matching& matching, const std::vector<double>& weights = {});

}  // namespace pcl_ia
