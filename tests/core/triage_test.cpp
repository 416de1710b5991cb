#include "simulation/scans.h"

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/pipeline/readings.h>
#include <pcl_ia_registration/starts/triage.h>

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

/// Two scans of a room, before any search.
class Triaging : public ::testing::Test {
 protected:
  Triaging() { searcher.admit(Descent::surface); }

  /// The truth, turned about the part's middle.
  Pose turned(double angle, const Vector3& axis) const {
    return truth.after({Matrix3(Eigen::AngleAxisd(angle, axis)), Vector3::Zero()});
  }

  std::vector<Pose> wrong_poses(int count) {
    std::vector<Pose> poses;
    poses.reserve(count);
    for (int k = 0; k < count; ++k)
      poses.push_back(
          turned(random.uniform(0.8, 3), Vector3(random.normal_points(1)).normalized()));
    return poses;
  }

  simulation::Random random{1};
  const simulation::Case pair = simulation::displaced_scans(simulation::Subject::room, 20000, 1);
  const Options options{};
  const CloudStore source{detail::view_of_matrix(pair.source)};
  const CloudStore target{detail::view_of_matrix(pair.target)};
  pcl_ia::Run run{options};
  Pool pool;
  Reading& reading = pool.add(Readings(source, target, options, run).read({}));
  Searcher searcher{pool, reading};
  const Pose truth = reading.scene().from_user(pair.truth.matrix());
};

TEST_F(Triaging, AGlanceSeesWhatLiesInFreeSpace) {
  const SurfaceEvidence& evidence = reading.surface_evidence().value();
  EXPECT_LT(evidence.free_space_at_a_glance(truth), 0.005);
  int exposed = 0;
  for (const Pose& pose : wrong_poses(50))
    exposed += evidence.free_space_at_a_glance(pose) > 0.01 ? 1 : 0;
  EXPECT_GT(exposed, 40);
}

TEST_F(Triaging, OneDescentGoesToTheRightPoseAmongManyAndNoneToWorseOnesLater) {
  std::vector<Pose> rough = wrong_poses(100);
  rough[57] = turned(0.1, Vector3::UnitX());
  Triage triage(searcher, Origin::search, 1);
  triage.follow_best(rough, 1);
  ASSERT_EQ(pool.ranked(reading).size(), 1U);
  EXPECT_LT(reading.distance(pool.ranked(reading)[0]->pose(), truth),
            reading.resolution(Descent::surface));

  const std::vector<Pose> worse = wrong_poses(100);
  triage.follow_best(worse, 8);
  EXPECT_EQ(pool.ranked(reading).size(), 1U);
  Triage(searcher, Origin::search).follow_best(worse, 8);
  EXPECT_GT(pool.ranked(reading).size(), 4U);
}

}  // namespace
}  // namespace pcl_ia::test
