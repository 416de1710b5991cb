#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia::test {
namespace {

using simulation::Subject;

::testing::AssertionResult belongs_to(Model model, const Transform& transform) {
  const Points corners{
      {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, simulation::dimensions_of(model) == 3 ? 1.0 : 0.0}};
  const Pose pose{transform.topLeftCorner<3, 3>(), transform.topRightCorner<3, 1>()};
  const double misfit =
      direct_fit(model, corners, pose(corners), {{0, 0}, {1, 1}, {2, 2}, {3, 3}}).energy;
  const bool leaves_z = transform.row(2) == Eigen::RowVector4d(0, 0, 1, 0) &&
                        transform.col(2) == Eigen::Vector4d(0, 0, 1, 0);
  return ::testing::AssertionResult(misfit < 1e-20 &&
                                    (leaves_z || simulation::dimensions_of(model) == 3))
         << transform;
}

/// Two independent dense samples of overlapping parts of a surface or an outline.
Case dense_pair(Model model, std::uint64_t seed) {
  if (simulation::dimensions_of(model) == 3)
    return simulation::displaced_scans(Subject::object, 12000, seed, model);
  Random random(seed);
  const Cloud outline =
      simulation::random_shape(4000, 2, random) + 0.002 * random.normal_points(4000, 2);
  Case pair{model,
            outline(Eigen::indexing::all, Eigen::seq(0, 3399, 2)),
            outline(Eigen::indexing::all, Eigen::seq(601, 3999, 2)),
            Eigen::Affine3d::Identity(),
            outline,
            0.02};
  pair.displace(random);
  return pair;
}

Case same_points(const Cloud& source, const Cloud& target, double tolerance, Random& random,
                 Model model = Model::rigid3d) {
  Case pair{model, source, target, Eigen::Affine3d::Identity(), source, tolerance};
  pair.displace(random);
  return pair;
}

class Recovery : public ::testing::TestWithParam<Model> {};

TEST_P(Recovery, FindsASparseShapeInClutter) {
  for (int seed = 0; seed < 6; ++seed) {
    const Case pair = cluttered_shape(GetParam(), seed);
    Options options;
    options.matches = seed % 2 == 0 ? pair.matches * 3 / 4 : 0;
    const Result result = solve(pair, options);
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_TRUE(belongs_to(GetParam(), result.transformation));
    EXPECT_NEAR(result.problem.matches, options.matches > 0 ? options.matches : pair.matches,
                options.matches > 0 ? 0 : 8);
  }
}

TEST_P(Recovery, AlignsDenseSamplesThatOverlapInPart) {
  for (int seed = 0; seed < 2; ++seed) {
    const Case pair = dense_pair(GetParam(), seed);
    const Result result = solve(pair);
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_TRUE(belongs_to(GetParam(), result.transformation));
    EXPECT_TRUE(result.problem.sampled);
  }
}

TEST_P(Recovery, FitsFivePointsExactly) {
  Random random(13);
  for (int trial = 0; trial < 20; ++trial) {
    const Cloud points = random.uniform_points(5, simulation::dimensions_of(GetParam()));
    const Case pair = same_points(points, random.shuffled(points), 1e-9, random, GetParam());
    EXPECT_TRUE(is_right(pair, solve(pair))) << trial;
  }
}

TEST_P(Recovery, StaysInTheModelForAMirrorImage) {
  Case pair = cluttered_shape(GetParam(), 7);
  pair.source.row(0) *= -1;
  Options options;
  options.effort = Effort::fast;
  EXPECT_TRUE(belongs_to(GetParam(), solve(pair, options).transformation));
}

TEST_P(Recovery, KeepsToAScaleRange) {
  const Case pair = cluttered_shape(GetParam(), 8);
  const auto scales_of = [&](const Eigen::Matrix4d& transform) -> Eigen::ArrayXd {
    const int size = simulation::dimensions_of(GetParam());
    return spectrum_of(transform.topLeftCorner(size, size).transpose() *
                       transform.topLeftCorner(size, size))
        .values.cwiseSqrt();
  };
  const Eigen::ArrayXd truth = scales_of(pair.truth.matrix());
  Options options;
  options.min_scale = 0.9 * truth.minCoeff();
  options.max_scale = 1.1 * truth.maxCoeff();
  EXPECT_TRUE(is_right(pair, solve(pair, options)));

  options.min_scale = 2 * truth.maxCoeff();
  options.max_scale = 3 * truth.maxCoeff();
  options.effort = Effort::fast;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  if (make_model(GetParam())->traits().scales) {
    EXPECT_GE(scales_of(result.transformation).minCoeff(), options.min_scale * (1 - 1e-9));
    EXPECT_LE(scales_of(result.transformation).maxCoeff(), options.max_scale * (1 + 1e-9));
  } else {
    EXPECT_EQ(result.stop_reason, StopReason::invalid_input);
  }
}

INSTANTIATE_TEST_SUITE_P(Models, Recovery, ::testing::ValuesIn(all_models()),
                         ::testing::PrintToStringParamName());

TEST(Scans, OfRoomsAndStreetsAlignFromAnyPose) {
  for (const Subject subject : {Subject::room, Subject::street}) {
    for (int seed = 0; seed < 3; ++seed) {
      const Case pair = simulation::displaced_scans(subject, 20000, seed);
      EXPECT_TRUE(is_right(pair, solve(pair))) << seed;
    }
  }
}

TEST(Scans, ReportTheirOverlapAndResidual) {
  Random random(14);
  const Cloud scan = simulation::scan_subject(Subject::object, {0}, 20000, random)[0];
  const Eigen::Index size = scan.cols();
  const Case pair =
      same_points(scan.leftCols(size * 3 / 4), scan.rightCols(size * 3 / 4), 1e-7, random);
  const Result result = solve(pair);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_NEAR(result.overlap, 2.0 / 3, 0.05);
  for (const Match& match : result.matches) {
    const Vector3 moved = Eigen::Affine3d(result.transformation) *
                          Vector3(pair.source.col(static_cast<int>(match.source)));
    ASSERT_NEAR((moved - pair.target.col(static_cast<int>(match.target))).squaredNorm(),
                match.squared_distance, 1e-12);
  }
  Options options;
  options.overlap = 0.4;
  const Result trimmed = solve(pair, options);
  EXPECT_TRUE(is_right(pair, trimmed));
  EXPECT_NEAR(trimmed.overlap, 0.4, 0.001);
  EXPECT_LT(trimmed.rmse, 1e-7);
}

TEST(Scans, ASmallPartIsFoundInALargeSceneEitherWayRound) {
  Random random(15);
  const Cloud room = simulation::scan_subject(Subject::room, {0}, 60000, random)[0];
  const std::vector<Cloud> figure =
      simulation::scan_subject(Subject::object, {0, 0.3}, 4000, random);
  const Eigen::Affine3d placed =
      Eigen::Translation3d(room.rowwise().mean() * 0.7) * Eigen::Scaling(2.0);
  Cloud scene(3, room.cols() + figure[0].cols());
  scene << room, placed * figure[0];
  const Case pair = same_points(placed * figure[1], scene, 0.005, random);
  EXPECT_TRUE(is_right(pair, solve(pair)));
  const Case back{Model::rigid3d,       pair.target,        pair.source,
                  pair.truth.inverse(), placed * figure[0], 0.005};
  EXPECT_TRUE(is_right(back, solve(back)));
}

TEST(Scans, SurviveAsManyOutliersAsPoints) {
  for (int seed = 0; seed < 3; ++seed) {
    Random random(seed);
    Case pair = simulation::scan_pair(Subject::object, 0.6, 20000, random);
    for (Cloud* cloud : {&pair.source, &pair.target}) {
      const Eigen::Index size = cloud->cols();
      cloud->conservativeResize(3, 2 * size);
      cloud->rightCols(size) = 0.15 * random.uniform_points(size);
    }
    pair.displace(random);
    EXPECT_TRUE(is_right(pair, solve(pair))) << seed;
  }
}

TEST(Scans, SurviveHeavyNoiseAndUnequalDensity) {
  Random random(16);
  Case pair = simulation::scan_pair(Subject::object, 0.5, 20000, random);
  Case sparse = pair;
  sparse.source = random.shuffled(pair.source).leftCols(300);
  sparse.displace(random);
  EXPECT_TRUE(is_right(sparse, solve(sparse)));
  for (Cloud* cloud : {&pair.source, &pair.target})
    *cloud += 0.002 * random.normal_points(cloud->cols());
  pair.displace(random);
  EXPECT_TRUE(is_right(pair, solve(pair)));
}

TEST(ScatteredPoints, AlignWithoutAnySurface) {
  Random random(17);
  for (const int size : {30, 400, 3000}) {
    const Cloud points = random.uniform_points(size);
    const Cloud noisy = points + 0.002 * random.normal_points(size);
    const Case pair =
        same_points(points.leftCols(size * 4 / 5), noisy.rightCols(size * 4 / 5), 0.005, random);
    EXPECT_TRUE(is_right(pair, solve(pair))) << size;
  }
}

TEST(FlatClouds, StayInTheirPlaneUnderTheDefaultModel) {
  Case pair = cluttered_shape(Model::rigid2d, 3);
  pair.model = Model::rigid3d;
  pair.target.row(2).setConstant(2);
  pair.truth.pretranslate(Vector3(0, 0, 2));
  EXPECT_TRUE(is_right(pair, solve(pair)));
  pair.source.row(0) *= -1;  // Turning the source over would now fit.
  EXPECT_EQ(solve(pair).transformation.row(2), Eigen::RowVector4d(0, 0, 1, 2));
}

TEST(FlatClouds, AlignInTiltedPlanes) {
  Random random(18);
  for (int seed = 0; seed < 4; ++seed) {
    Case pair = dense_pair(Model::rigid2d, seed);
    pair.model = Model::rigid3d;
    pair.displace(random);
    EXPECT_TRUE(is_right(pair, solve(pair))) << seed;
  }
}

TEST(FlatClouds, AreRefusedByNameUnderAffine3d) {
  Case pair = cluttered_shape(Model::affine2d, 3);
  pair.model = Model::affine3d;
  EXPECT_EQ(solve(pair).message.rfind("the source cloud is flat", 0), 0U);
}

TEST(PlanarModels, IgnoreZ) {
  Case pair = cluttered_shape(Model::similarity2d, 4);
  const Result flat = solve(pair);
  pair.source.row(2).setLinSpaced(-3, 5);
  EXPECT_EQ(solve(pair).transformation, flat.transformation);
}

}  // namespace
}  // namespace pcl_ia::test
