#pragma once

#include <pcl_ia_registration/concave/objective.h>

namespace pcl_ia {

/// A ray may never leave the level set. This cap keeps the polytope's normals well conditioned.
constexpr double kLongestExtension = 1e3;

/// The paper's γ-extension: the largest θ ≤ kLongestExtension with E(from + θ direction) ≥ γ, in
/// feature sums. Precondition: E ≥ γ at θ = 0 and θ = 1, so the result is at least 1.
double gamma_extension(const Objective& objective, const Eigen::VectorXd& from,
                       const Eigen::VectorXd& direction, double gamma);

/// The same without any closed form.
double extension_by_bisection(const Objective& objective, const Eigen::VectorXd& from,
                              const Eigen::VectorXd& direction, double gamma);

}  // namespace pcl_ia
