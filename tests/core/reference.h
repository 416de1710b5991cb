#pragma once

// Answers worked out without the library, for the tests to compare with.

#include "simulation/random.h"

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/models/model.h>

#include <gtest/gtest.h>

#include <functional>

namespace pcl_ia {

/// For GoogleTest's names and messages.
inline std::ostream& operator<<(std::ostream& out, Model model) {
  return out << name_of(model);
}
inline std::ostream& operator<<(std::ostream& out, StopReason reason) {
  return out << name_of(reason);
}

inline std::ostream& operator<<(std::ostream& out, Reason reason) {
  return out << name_of(reason);
}

namespace test {

using simulation::Case;
using simulation::Cloud;
using simulation::Random;

constexpr std::array<Model, 4> kPaperModels{Model::similarity2d, Model::affine2d, Model::scale3d,
                                            Model::yawscale3d};

/// The paper's J(x), as printed there. Precondition: one of kPaperModels, or affine3d.
Eigen::MatrixXd paper_jacobian(Model model, const Vector3& x);

struct DirectFit {
  double energy = kInfinity;
  Pose pose;
};

/// Least squares on the matched points themselves, by SVD. A scale range is for uniform scales.
DirectFit direct_fit(Model model, const Points& source, const Points& target,
                     const Matching& matching, ScaleRange scales = {});

void for_each_matching(int rows, int columns, int count,
                       const std::function<void(const Matching&)>& visit);

/// The best direct_fit() of all matchings.
DirectFit enumerated_optimum(Model model, const Points& source, const Points& target, int count,
                             ScaleRange scales = {});

Matching random_matching(int rows, int columns, int count, Random& random);

Points points_of(const Cloud& cloud);
Cloud cloud_of(const Points& points);
Points random_points(int count, Model model, Random& random);

Result solve(const Case& pair, Options options = {});

/// Converged, and within the case's tolerance.
::testing::AssertionResult is_right(const Case& pair, const Result& result);

/// The count that so many trials at this rate exceed less than once in a hundred runs.
int most_of(int trials, double rate);

/// A figure of 80 points with occlusion, outliers and noise.
Case cluttered_shape(Model model, std::uint64_t seed);

}  // namespace test
}  // namespace pcl_ia
