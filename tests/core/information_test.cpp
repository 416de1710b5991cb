#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/world.h"

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia::test {
namespace {

/// The variances of noisy repeats in units of those that the results claim, from least to most.
Eigen::VectorXd scatter_over_claim(const std::function<Case(Random&)>& draw,
                                   const std::vector<int>& axes) {
  constexpr int kRepeats = 60;
  Random random(1);
  Information scatter = Information::Zero();
  Information claimed = Information::Zero();
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const Case pair = draw(random);
    Options options;
    options.search = Search::local;
    options.guess = pair.truth.matrix();
    const Result result = solve(pair, options);
    const Eigen::Affine3d found(result.transformation);
    const Eigen::AngleAxisd turn(nearest_rotation(found.linear()) *
                                 nearest_rotation(pair.truth.linear()).transpose());
    Eigen::Matrix<double, 6, 1> error;
    error << found.translation() - pair.truth.translation(), turn.angle() * turn.axis();
    scatter += error * error.transpose() / kRepeats;
    claimed += result.information / kRepeats;
  }
  const Eigen::MatrixXd root = claimed(axes, axes).llt().matrixL();
  return spectrum_of(root.transpose() * scatter(axes, axes) * root).values;
}

Eigen::Affine3d far_pose(const Vector3& axis) {
  return Eigen::Translation3d(3, -2, 1 - axis.z()) * Eigen::AngleAxisd(1, axis);
}

TEST(Information, MatchesTheScatterOfPointsThatCorrespond) {
  for (const Model model : {Model::rigid3d, Model::similarity3d, Model::rigid2d}) {
    const int dimensions = simulation::dimensions_of(model);
    Random fixed(2);
    const Cloud points = fixed.uniform_points(80, dimensions).colwise() + Vector3(4, 0, 0);
    const Eigen::Affine3d pose =
        far_pose(dimensions == 2 ? Vector3(0, 0, 1) : Vector3(1, 2, 2) / 3);
    const Eigen::VectorXd ratios = scatter_over_claim(
        [&](Random& random) {
          return Case{model, points, pose * points + 0.002 * random.normal_points(80, dimensions),
                      pose, points};
        },
        dimensions == 2 ? std::vector<int>{0, 1, 5} : std::vector<int>{0, 1, 2, 3, 4, 5});
    EXPECT_GT(ratios.minCoeff(), 0.4) << model;
    EXPECT_LT(ratios.maxCoeff(), 2.2) << model;
  }
}

TEST(Information, IsNearTheScatterOfScansWhicheverIsThePart) {
  simulation::World world;
  world.add_box(simulation::placed({0.5, 0.2, 0.1}, {2, 1.5, 1}, 0.4));
  const Eigen::Affine3d pose = far_pose(Vector3(1, 2, 2) / 3);
  for (const bool source_is_larger : {false, true}) {
    const Eigen::VectorXd ratios = scatter_over_claim(
        [&](Random& random) {
          const auto scan = [&](bool is_larger) {
            Cloud rays = random.normal_points(is_larger ? 6000 : 2500).colwise().normalized();
            if (!is_larger) rays.row(0) = rays.row(0).cwiseAbs();
            return world.scan({0, 0, 0}, rays, 9, 0.004, random);
          };
          const Cloud source = pose.inverse() * scan(source_is_larger);
          return Case{Model::rigid3d, source, scan(!source_is_larger), pose, source};
        },
        {0, 1, 2, 3, 4, 5});
    // Standard deviations within a factor of two.
    EXPECT_GT(ratios.minCoeff(), 0.25) << ratios.transpose();
    EXPECT_LT(ratios.maxCoeff(), 4) << ratios.transpose();
  }
}

TEST(Information, AllowsForErrorsThatNeighboursShare) {
  simulation::World world;
  world.add_box(simulation::placed({0.5, 0.2, 0.1}, {2, 1.5, 1}, 0.4));
  const Eigen::VectorXd ratios = scatter_over_claim(
      [&](Random& random) {
        const auto scan = [&] {
          return world.scan({0, 0, 0}, random.normal_points(6000).colwise().normalized(), 9, 0.002,
                            random);
        };
        // The source's ranges are off by slow waves, as large as the noise.
        Cloud source = scan();
        const Eigen::ArrayXXd phases =
            (3 * random.normal_points(12).transpose() * source).colwise() +
            3 * random.uniform_points(12).row(0).transpose();
        source += source.colwise().normalized() *
                  (0.002 * phases.cos().colwise().sum()).matrix().asDiagonal();
        return Case{Model::rigid3d, source, scan(), Eigen::Affine3d::Identity(), source};
      },
      {0, 1, 2, 3, 4, 5});
  // The plain Hessian's claim is about a hundred times too small here. Waves that are
  // longer than a patch escape the jackknife in part, so deviations hold within a factor of three.
  EXPECT_GT(ratios.minCoeff(), 0.25) << ratios.transpose();
  EXPECT_LT(ratios.maxCoeff(), 9) << ratios.transpose();
}

TEST(Information, GivesTheSameChiSquareInEachConvention) {
  Random random(4);
  Information root;
  root << random.normal_points(6), random.normal_points(6);
  const Information ours = root * root.transpose();
  const Eigen::Affine3d pose = far_pose(Vector3(1, 2, 2) / 3);
  const Vector3 shift = 1e-6 * random.normal_points(1);
  const Vector3 turn = 1e-6 * random.normal_points(1);
  Eigen::Affine3d moved = pose;
  moved.linear() = Eigen::AngleAxisd(turn.norm(), turn.normalized()) * pose.linear();
  moved.translation() += shift;
  const auto chi_square = [](const Vector3& first, const Vector3& second,
                             const Information& information) {
    const Eigen::VectorXd error = (Eigen::VectorXd(6) << first, second).finished();
    return error.dot(information * error);
  };
  const auto in = [&](Convention convention) { return restate(ours, pose.matrix(), convention); };
  const double expected = chi_square(shift, turn, ours);
  // Each graph library's error is of the measurement's inverse times the estimate.
  const Eigen::Affine3d error = pose.inverse() * moved;
  const Eigen::AngleAxisd logarithm(error.linear());
  const Matrix3 skew = (error.linear() - error.linear().transpose()) / 2;
  const Eigen::AngleAxisd about_fixed_axes(Matrix3(moved.linear() * pose.linear().transpose()));
  for (const double theirs :
       {chi_square(error.translation(), Eigen::Quaterniond(error.linear()).vec(),
                   in(Convention::g2o)),
        chi_square(logarithm.angle() * logarithm.axis(), error.translation(),
                   in(Convention::gtsam)),
        chi_square({skew(2, 1), skew(0, 2), skew(1, 0)}, error.translation(),
                   in(Convention::open3d)),
        chi_square(moved.translation() - pose.translation(),
                   about_fixed_axes.angle() * about_fixed_axes.axis(),
                   inverse_of(in(Convention::ros)))})
    EXPECT_NEAR(theirs / expected, 1, 1e-4);
  EXPECT_TRUE(restate(Information::Zero(), pose.matrix(), Convention::ros)
                  .isApprox(1e6 * Information::Identity()));
}

TEST(Information, IsZeroAlongACorridorAndOutsideTheModel) {
  Random random(3);
  simulation::World world;
  world.add_box(simulation::placed({0, 0, 0.2}, {50, 1, 1.2}));
  const Cloud rays = simulation::fan_of_rays(12000, 2, {0, 0}, {simulation::kTurn, 2.6});
  Case pair;
  pair.source = world.scan({0, 0, 0}, rays, 4, 0.003, random);
  pair.target = world.scan({0.1, 0, 0}, rays, 4, 0.003, random);
  const Information free = solve(pair).information;
  EXPECT_LT(free(0, 0), 1e-4 * free(1, 1));
  pair.model = Model::yaw3d;
  const Information level = solve(pair).information;
  EXPECT_TRUE(level.middleRows(3, 2).isZero(0));
  EXPECT_GT(level(5, 5), 0);
}

}  // namespace
}  // namespace pcl_ia::test
