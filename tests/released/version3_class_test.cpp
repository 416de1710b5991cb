// What release 0.3 added to the PCL class. Never change a line here; only add.

#include "pcl/fixtures.h"

namespace pcl_ia::test {
namespace {

TEST(Released3, TheClassKeepsItsMembers) {
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> method;
  const Options& o = method.getOptions();
  method.setNoise(2);
  method.setIgnoreColours(true);
  method.setComputeDistances(true);
  method.setMinConfidence(0.5);
  method.setAllowMirror(true);
  method.setMaxInstances(3);
  method.setInputCorrespondences(pcl::Correspondences(4, pcl::Correspondence(0, 0, 0)));
  EXPECT_TRUE(o.noise == 2 && o.ignore_colours && o.distances && o.min_confidence == 0.5 &&
              o.allow_mirror && o.instances == 3 && o.pairs->size() == 4);
  method.setInputCorrespondences(pcl::CorrespondencesConstPtr());
  EXPECT_FALSE(o.pairs);
  method.setUseSymmetricObjective(false);
  method.setEnforceSameDirectionNormals(false);
  EXPECT_FALSE(method.getUseSymmetricObjective() || method.getEnforceSameDirectionNormals());
  EXPECT_TRUE(method.getConfidence() == 0 && method.getInstances().empty());

  const auto cloud = cloud_from<pcl::PointXYZ>(simulation::Random(1).uniform_points(30));
  const std::vector<Transform> guesses(2, Transform::Identity());
  EXPECT_EQ(align_all(std::vector{cloud, cloud}, Options(), guesses).groups, 1U);
}

}  // namespace
}  // namespace pcl_ia::test
