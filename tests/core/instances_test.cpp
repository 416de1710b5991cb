#include "simulation/bin.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/align_all.h>

#include <gtest/gtest.h>

#include <set>

namespace pcl_ia::test {
namespace {

using simulation::Bin;
using simulation::Workpiece;

Options with_instances(std::size_t count, Model model = Model::rigid3d) {
  Options options;
  options.instances = count;
  options.model = model;
  return options;
}

/// How many copies were found. Each instance must be of a copy of its own.
std::size_t distinct_copies(const Bin& bin, const std::vector<Instance>& instances) {
  std::set<std::size_t> found;
  for (const Instance& instance : instances) {
    const std::optional<std::size_t> copy = bin.copy_at(instance.transformation);
    EXPECT_TRUE(copy && found.insert(*copy).second) << instance.transformation;
  }
  return found.size();
}

TEST(Instances, AllAreFoundSurestFirst) {
  const Bin bin = simulation::fill_bin(Workpiece::lever, 12, 2);
  const Result result = align(bin.part, bin.scene, with_instances(kAllInstances));
  ASSERT_GE(distinct_copies(bin, result.instances), 11U);
  EXPECT_TRUE(result.converged && result.ambiguous);
  EXPECT_EQ(result.instances.front().transformation, result.transformation);
  EXPECT_EQ(result.instances.front().confidence, result.confidence);
  double last = 1;
  double least_visible = 1;
  for (const Instance& instance : result.instances) {
    EXPECT_LE(instance.confidence, std::exchange(last, instance.confidence));
    // The last three lie on top.
    EXPECT_GT(instance.visible_share, bin.copy_at(instance.transformation) >= 9U ? 0.85 : 0.3);
    least_visible = std::min(least_visible, instance.visible_share);
  }
  EXPECT_LT(least_visible, 0.85);
}

TEST(Instances, TheirNumberIsLimitedAndTheThreadsChangeNothing) {
  const Bin bin = simulation::fill_bin(Workpiece::lever, 6, 3);
  Options options = with_instances(3);
  const std::vector<Instance> together = align(bin.part, bin.scene, options).instances;
  options.threads = 1;
  const std::vector<Instance> alone = align(bin.part, bin.scene, options).instances;
  ASSERT_EQ(distinct_copies(bin, together), 3U);
  ASSERT_EQ(alone.size(), 3U);
  for (std::size_t k = 0; k < 3; ++k)
    EXPECT_EQ(alone[k].transformation, together[k].transformation);
}

TEST(Instances, TheSceneMayBeTheSource) {
  const Bin bin = simulation::fill_bin(Workpiece::lever, 4, 4);
  std::vector<Instance> instances =
      align(bin.scene, bin.part, with_instances(kAllInstances)).instances;
  for (Instance& instance : instances)
    instance.transformation = instance.transformation.inverse().eval();
  EXPECT_EQ(distinct_copies(bin, instances), 4U);
}

TEST(Instances, ThePosesOfASymmetricPartAreOne) {
  const Bin bin = simulation::fill_bin(Workpiece::tee, 5, 5);
  const Result result = align(bin.part, bin.scene, with_instances(kAllInstances));
  EXPECT_EQ(distinct_copies(bin, result.instances), 5U);
  EXPECT_GE(std::count_if(result.instances.begin(), result.instances.end(),
                          [](const Instance& instance) { return instance.ambiguous; }),
            3);
}

TEST(Instances, ABinOfAnotherPartHasNone) {
  const Result result =
      align(simulation::fill_bin(Workpiece::lever, 0, 6).part,
            simulation::fill_bin(Workpiece::tee, 9, 6).scene, with_instances(kAllInstances));
  EXPECT_TRUE(result.instances.empty());
  EXPECT_FALSE(result.converged || result.failed() || result.message.empty());
}

TEST(Instances, UnaskedASecondCopyMakesTheAnswerAmbiguous) {
  for (const int count : {1, 2, 9}) {
    const Bin bin = simulation::fill_bin(Workpiece::lever, count, 7);
    const Result result = align(bin.part, bin.scene);
    EXPECT_TRUE(result.converged && bin.copy_at(result.transformation)) << count;
    EXPECT_EQ(result.ambiguous, count > 1);
    EXPECT_TRUE(result.instances.empty());
    if (count == 1) continue;
    ASSERT_FALSE(result.runners_up.empty());
    EXPECT_TRUE(bin.copy_at(result.runners_up.front().transformation));
  }
}

// Whole copies, which no one sensor could have seen. The last passes through the first.
TEST(Instances, DoNotPassThroughOneAnother) {
  Bin bin = simulation::fill_bin(Workpiece::lever, 3, 8);
  bin.poses.push_back(bin.poses[0] * Eigen::AngleAxisd(1.2, Eigen::Vector3d(0, 1, 1).normalized()));
  const Eigen::Index size = bin.part.cols();
  bin.scene.resize(3, 4 * size);
  for (Eigen::Index k = 0; k < 4; ++k)
    bin.scene.middleCols(k * size, size) = bin.poses[k] * bin.part;
  EXPECT_EQ(
      distinct_copies(bin, align(bin.part, bin.scene, with_instances(kAllInstances)).instances),
      3U);
}

// A slab through so many copies holds as many points as a table would.
TEST(Instances, AllOfAHundredSeparateCopiesAreListed) {
  constexpr Eigen::Index kSide = 10;
  constexpr Eigen::Index kEach = 3000;
  simulation::Random random(10);
  Bin bin = simulation::fill_bin(Workpiece::lever, 0, 10);
  const double pitch = 6 * simulation::radius_of(bin.part);
  bin.scene.resize(3, kSide * kSide * kEach);
  for (Eigen::Index k = 0; k < kSide * kSide; ++k) {
    const auto place = static_cast<double>(k);
    bin.poses.push_back(Eigen::Translation3d(pitch * std::fmod(place, kSide),
                                             pitch * std::floor(place / kSide), 0) *
                        random.motion(Model::rigid3d, 0));
    bin.scene.middleCols(k * kEach, kEach) =
        bin.poses.back() * random.shuffled(bin.part).leftCols(kEach) +
        pitch / 2000 * random.normal_points(kEach);
  }
  EXPECT_EQ(
      distinct_copies(bin, align(bin.part, bin.scene, with_instances(kAllInstances)).instances),
      bin.poses.size());
}

TEST(Instances, OfAnOutlineOrOfScatteredPointsAreFoundToo) {
  for (const int dimensions : {2, 3}) {
    const Model model = dimensions == 2 ? Model::rigid2d : Model::rigid3d;
    simulation::Random random(9);
    Bin bin{dimensions == 2 ? simulation::random_shape(400, 2, random) : random.uniform_points(40),
            {},
            {},
            {Eigen::Affine3d::Identity()}};
    const Eigen::Index size = bin.part.cols();
    bin.scene.resize(3, 3 * size);
    for (Eigen::Index k = 0; k < 3; ++k) {
      bin.poses.push_back(Eigen::Translation3d(5.0 * static_cast<double>(k), 0, 0) *
                          random.motion(model, 0));
      bin.scene.middleCols(k * size, size) =
          bin.poses.back() * bin.part + 2e-4 * random.normal_points(size, dimensions);
    }
    const Result result = align(bin.part, bin.scene, with_instances(kAllInstances, model));
    EXPECT_EQ(distinct_copies(bin, result.instances), 3U) << dimensions;
    for (const Instance& instance : result.instances) EXPECT_GT(instance.visible_share, 0.95);
  }
}

TEST(Instances, AreRefusedWithOptionsThatSpeakOfOnePose) {
  const simulation::Cloud points = simulation::Random(1).uniform_points(20);
  std::vector<Options> all(4, with_instances(2));
  all[0].certify = true;
  all[1].search = Search::local;
  all[2].solver = Solver::published;
  all[3].allow_mirror = true;
  for (const Options& options : all)
    EXPECT_EQ(align(points, points, options).message.rfind("instances is set", 0), 0U);
  EXPECT_TRUE(align_all(std::vector{points, points}, with_instances(2)).failed());
}

}  // namespace
}  // namespace pcl_ia::test
