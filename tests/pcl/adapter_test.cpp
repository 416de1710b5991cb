// Where the class does better than ICP: its traps, and the settings that ICP does not have.

#include "pcl/fixtures.h"

#include <pcl/registration/correspondence_rejection_median_distance.h>
#include <pcl/registration/transformation_estimation_svd.h>

#include <future>
#include <numeric>

namespace pcl_ia::test {
namespace {

using Point = pcl::PointXYZ;
using PointCloud = pcl::PointCloud<Point>;
using Method = pcl::InnerApproximationRPM<Point, Point>;

/// Partly overlapping scans far apart, driven through a reference to the base class.
class Adapter : public ::testing::Test {
 protected:
  Adapter() {
    base.setInputSource(source);
    base.setInputTarget(target);
  }

  void expect_right() {
    EXPECT_TRUE(base.hasConverged()) << method.getResult().message;
    EXPECT_LT(error_of(base, pair), pair.tolerance);
  }

  /// Aligns well once, spoils the set-up, and checks that only the failure is left.
  void expect_refusal(const std::function<void()>& spoil, const std::string& cause,
                      const Eigen::Matrix4f& guess = Eigen::Matrix4f::Identity()) {
    base.setInputSource(source);
    base.setInputTarget(target);
    base.setIndices(pcl::IndicesPtr());
    base.align(output);
    expect_right();
    spoil();
    ::testing::internal::CaptureStderr();
    base.align(output, guess);
    EXPECT_NE(::testing::internal::GetCapturedStderr().find(cause), std::string::npos)
        << method.getResult().message;
    EXPECT_FALSE(base.hasConverged());
    EXPECT_EQ(method.getResult().stop_reason, StopReason::invalid_input);
    EXPECT_TRUE(base.getFinalTransformation().isIdentity(0) &&
                base.getLastIncrementalTransformation().isIdentity(0));
    EXPECT_TRUE(method.correspondences_->empty());
    EXPECT_EQ(method.nr_iterations_, 0);
  }

  pcl::IndicesPtr upper_part() const {
    auto indices = pcl::make_shared<pcl::Indices>(source->size() * 2 / 3);
    std::iota(indices->rbegin(), indices->rend(), source->size() / 3);
    return indices;
  }

  simulation::Case pair = simulation::displaced_scans(simulation::Subject::object, 10000, 1);
  PointCloud::Ptr source = cloud_from<Point>(pair.source);
  PointCloud::Ptr target = cloud_from<Point>(pair.target);
  Method method;
  pcl::Registration<Point, Point>& base = method;
  PointCloud output;
};

TEST_F(Adapter, SucceedsWhereIcpFailsAndRepeatsItself) {
  pcl::IterativeClosestPoint<Point, Point> icp;
  icp.setInputSource(source);
  icp.setInputTarget(target);
  icp.align(output);
  EXPECT_GT(error_of(icp, pair), pair.tolerance);
  base.setEuclideanFitnessEpsilon(0.1);
  base.align(output);
  expect_right();
  EXPECT_EQ(base.getClassName(), "InnerApproximationRPM");
  const Result first = method.getResult();
  base.align(output);
  EXPECT_EQ(method.getResult().transformation, first.transformation);
}

TEST_F(Adapter, NamesEveryFaultAndReportsNothingStale) {
  expect_refusal([&] { base.setInputSource(nullptr); }, "source cloud is a null pointer");
  expect_refusal([&] { base.setInputTarget(nullptr); }, "target cloud is a null pointer");
  expect_refusal([&] { base.setInputSource(pcl::make_shared<PointCloud>()); },
                 "source cloud is empty");
  expect_refusal([&] { base.setInputTarget(pcl::make_shared<PointCloud>()); },
                 "target cloud is empty");
  EXPECT_EQ(base.getFitnessScore(), std::numeric_limits<double>::max());
  expect_refusal([&] { base.setInputSource(pcl::make_shared<PointCloud>(1, 1)); },
                 "too few points");
  expect_refusal([&] { base.setInputTarget(pcl::make_shared<PointCloud>(9, 1)); }, "all equal");
  expect_refusal(
      [&] {
        base.setIndices(pcl::make_shared<pcl::Indices>(pcl::Indices{0, 1, 90000000}));
      },
      "index 90000000 is out of range");
  expect_refusal(
      [&] {
        base.setIndices(pcl::make_shared<pcl::Indices>(pcl::Indices{-1, 1, 2}));
      },
      "index -1 is out of range");
  expect_refusal([&] { base.setIndices(5, 5, 5, 5); }, "indices are empty");
  expect_refusal(
      [&] { base.setIndices(upper_part()), base.setInputSource(cloud_from<Point>(pair.probes)); },
      "out of range");
  expect_refusal([] {}, "guess",
                 Eigen::Matrix4f::Constant(std::numeric_limits<float>::quiet_NaN()));
}

TEST_F(Adapter, NamesAMissingCloud) {
  Method fresh;
  fresh.setInputSource(source);
  fresh.align(output);
  EXPECT_EQ(fresh.getResult().message, "no target cloud was set");
  EXPECT_EQ(fresh.getFitnessScore(), std::numeric_limits<double>::max());
}

TEST_F(Adapter, AlignsOnlyTheIndexedPoints) {
  const pcl::IndicesPtr indices = upper_part();
  for (std::size_t k = 0; k < source->size() / 3; ++k) (*source)[k].x += 5;
  method.addCorrespondenceRejector(
      pcl::make_shared<pcl::registration::CorrespondenceRejectorMedianDistance>());
  base.setIndices(indices);
  base.align(output);
  expect_right();
  ASSERT_EQ(output.size(), indices->size());
  const Eigen::Affine3f found(base.getFinalTransformation());
  EXPECT_LT(
      (output[0].getVector3fMap() - found * (*source)[indices->front()].getVector3fMap()).norm(),
      1e-6);
  ASSERT_FALSE(method.correspondences_->empty());
  for (const pcl::Correspondence& match : *method.correspondences_) {
    const Eigen::Vector3f moved = found * (*source)[match.index_query].getVector3fMap();
    ASSERT_NEAR((moved - (*target)[match.index_match].getVector3fMap()).squaredNorm(),
                match.distance, 1e-8);
  }
  EXPECT_LT(method.getFitnessScore(1e9, true), 0.01 * method.getFitnessScore());

  const PointCloud expected = output;
  method.align(*source);
  EXPECT_EQ(source->getMatrixXfMap(), expected.getMatrixXfMap());
}

TEST_F(Adapter, WritesOverTheTargetOnlyWhenDone) {
  method.align(*target);
  expect_right();
  EXPECT_EQ(target->size(), source->size());
}

TEST_F(Adapter, LeavesInvalidPointsInPlaceWhateverIsDenseSays) {
  source->resize(60, source->size() / 60);
  (*source)[3].x = (*target)[8].z = std::numeric_limits<float>::quiet_NaN();
  (*source)[4].y = (*target)[9].x = std::numeric_limits<float>::infinity();
  source->is_dense = target->is_dense = true;
  method.setUseReciprocalCorrespondences(true);
  base.align(output);
  expect_right();
  EXPECT_EQ(output.width, 60U);
  EXPECT_TRUE(std::isnan(output[3].x));
  EXPECT_EQ(output[4].getVector3fMap(), (*source)[4].getVector3fMap());
  EXPECT_LT(base.getFitnessScore(), 1e-3);
  EXPECT_NEAR(method.getFitnessScore(), base.getFitnessScore(), 1e-8);
}

TEST_F(Adapter, TakesCloudsOfWidthZeroOrFilledLate) {
  auto late = pcl::make_shared<PointCloud>();
  base.setInputSource(late);
  late->points = source->points;
  target->width = 0;
  method.addCorrespondenceRejector(
      pcl::make_shared<pcl::registration::CorrespondenceRejectorMedianDistance>());
  base.align(output);
  expect_right();
  EXPECT_EQ(output.width, source->size());
}

TEST_F(Adapter, SeesATargetThatChangedInPlace) {
  base.align(output);
  const double fitness = base.getFitnessScore();
  for (Point& point : *target) point.x += 1;
  pair.truth.pretranslate(Eigen::Vector3d::UnitX());
  base.align(output);
  expect_right();
  EXPECT_NEAR(base.getFitnessScore(), fitness, 0.05 * fitness);
}

TEST_F(Adapter, TheMaximumDistanceCapsMatchesButNotTheSearch) {
  constexpr double kCap = 0.001;
  base.setMaxCorrespondenceDistance(kCap);
  base.align(output);
  expect_right();
  ASSERT_FALSE(method.correspondences_->empty());
  for (const pcl::Correspondence& match : *method.correspondences_)
    ASSERT_LT(std::sqrt(match.distance), 1.1 * kCap);
}

TEST_F(Adapter, UsesTheCallersEstimators) {
  struct Counting : pcl::registration::TransformationEstimationSVD<Point, Point> {
    using TransformationEstimationSVD::estimateRigidTransformation;
    void estimateRigidTransformation(const PointCloud& from, const PointCloud& onto,
                                     const pcl::Correspondences& matches,
                                     Matrix4& step) const override {
      ++calls;
      TransformationEstimationSVD::estimateRigidTransformation(from, onto, matches, step);
    }
    mutable int calls = 0;
  };
  struct EveryOther : pcl::registration::CorrespondenceEstimation<Point, Point> {
    void determineCorrespondences(pcl::Correspondences& matches, double gate) override {
      CorrespondenceEstimation::determineCorrespondences(matches, gate);
      matches.erase(std::remove_if(matches.begin(), matches.end(),
                                   [](const auto& match) { return match.index_query % 2 == 1; }),
                    matches.end());
    }
  };
  const auto counting = pcl::make_shared<Counting>();
  base.setTransformationEstimation(counting);
  base.setCorrespondenceEstimation(pcl::make_shared<EveryOther>());
  base.align(output);
  expect_right();
  EXPECT_EQ(counting->calls, method.nr_iterations_);
  for (const pcl::Correspondence& match : *method.correspondences_)
    ASSERT_EQ(match.index_query % 2, 0);
}

TEST_F(Adapter, CanFailAtTheIterationLimitAsIcpCan) {
  base.setMaximumIterations(1);
  method.getConvergeCriteria()->setFailureAfterMaximumIterations(true);
  base.align(output);
  EXPECT_FALSE(base.hasConverged());
}

TEST_F(Adapter, CancelsAndIsReadyAgain) {
  method.setCertify(true);
  method.setProgressCallback([&](const Progress& progress) {
    if (progress.work.cells > 0) std::async(std::launch::async, [&] { method.cancel(); }).wait();
    return true;
  });
  base.align(output);
  EXPECT_EQ(method.getResult().stop_reason, StopReason::cancelled);
  method.setOptions({});
  base.align(output);
  expect_right();
  EXPECT_NE(method.getResult().stop_reason, StopReason::cancelled);
}

TEST_F(Adapter, SeparateObjectsRunOnSeparateThreads) {
  const auto run = [&] {
    Method own;
    own.setInputSource(source);
    own.setInputTarget(target);
    PointCloud aligned;
    own.align(aligned);
    return own.getResult();
  };
  std::future<Result> other = std::async(std::launch::async, run);
  const Result mine = run();
  EXPECT_TRUE(mine.converged);
  EXPECT_EQ(other.get().transformation, mine.transformation);
}

TEST(Tracking, FromAGoodGuessIsAtLeastAsAccurateAsIcp) {
  simulation::Random random(3);
  for (const auto subject :
       {simulation::Subject::object, simulation::Subject::room, simulation::Subject::street}) {
    const simulation::Case pair = simulation::scan_pair(subject, 0.1, 15000, random);
    const auto error_with = [&](pcl::Registration<Point, Point>&& method) {
      method.setInputSource(cloud_from<Point>(pair.source));
      method.setInputTarget(cloud_from<Point>(pair.target));
      method.setMaxCorrespondenceDistance(2 * pair.tolerance);
      PointCloud output;
      method.align(output, nudge(0.03).matrix().cast<float>());
      return error_of(method, pair);
    };
    EXPECT_LE(error_with(Method()), error_with(pcl::IterativeClosestPoint<Point, Point>()));
  }
}

TEST(Normals, TurnByTheInverseTransposeAndStayUnit) {
  const simulation::Case pair =
      simulation::displaced_scans(simulation::Subject::object, 10000, 1, Model::scale3d);
  const auto source = cloud_from<pcl::PointNormal>(pair.source);
  pcl::InnerApproximationRPM<pcl::PointNormal, Point> method;
  method.setModel(Model::scale3d);
  method.setInputSource(source);
  method.setInputTarget(cloud_from<Point>(pair.target));
  pcl::PointCloud<pcl::PointNormal> output;
  method.align(output);
  EXPECT_LT(error_of(method, pair), pair.tolerance);
  const Eigen::Vector3f tangent = (*source)[3].getNormalVector3fMap().unitOrthogonal();
  EXPECT_NEAR(output[3].getNormalVector3fMap().dot(
                  method.getFinalTransformation().topLeftCorner<3, 3>() * tangent),
              0, 1e-6);
  EXPECT_NEAR(output[3].getNormalVector3fMap().norm(), 1, 1e-6);
}

template <typename Point, typename Paint>
void expect_painted_wall_is_placed(const Paint& paint) {
  simulation::Random random(1);
  simulation::Case pair;
  pair.truth = random.motion(Model::rigid3d, 5);
  const auto view = [&](const Eigen::Affine3d& pose) {
    const simulation::Cloud wall =
        Eigen::Vector3d(1, 1, 0.001).asDiagonal() * random.uniform_points(10000);
    pair.probes = pose * wall;
    auto cloud = cloud_from<Point>(pair.probes);
    for (int k = 0; k < wall.cols(); ++k) {
      const double x = wall(0, k);
      const double y = wall(1, k);
      paint((*cloud)[k], 128 + 50 * (std::sin(9 * x * y + 14 * x) + std::sin(8 * y * y + 11 * y)));
    }
    return cloud;
  };
  pcl::InnerApproximationRPM<Point, Point> method;
  method.setInputTarget(view(Eigen::Affine3d::Identity()));
  method.setInputSource(view(pair.truth.inverse()));
  pcl::PointCloud<Point> out;
  method.align(out);
  EXPECT_LT(error_of(method, pair), 0.01);
  EXPECT_GT(method.getConfidence(), 0.99);
  method.setIgnoreColours(true);
  method.setMinConfidence(1 - 1e-12);
  method.align(out);
  EXPECT_EQ(method.getResult().free_directions, 3);
  EXPECT_FALSE(method.hasConverged());
}

TEST(PointTypes, LendTheirColourOrIntensity) {
  expect_painted_wall_is_placed<pcl::PointXYZI>(
      [](pcl::PointXYZI& point, double value) { point.intensity = static_cast<float>(value); });
  expect_painted_wall_is_placed<pcl::PointXYZRGB>([](pcl::PointXYZRGB& point, double value) {
    point.rgba = static_cast<std::uint32_t>(value) << 8U;
  });
}

}  // namespace
}  // namespace pcl_ia::test
