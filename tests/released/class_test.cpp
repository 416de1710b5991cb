// What programs written against release 0.1 may rely on. Never change a line here; only add.

#include "pcl/fixtures.h"

namespace pcl_ia::test {
namespace {

TEST(Released, TheClassKeepsItsMembers) {
  using Class = pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ>;
  static_assert(std::is_base_of_v<pcl::IterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ>, Class>);
  const Class::Ptr method = pcl::make_shared<Class>();
  const Class::ConstPtr reader = method;
  const Options& o = reader->getOptions();
  method->setModel(CustomModel{4, {}});
  EXPECT_EQ(o.custom_model->parameters, 4);
  method->setModel(Model::yaw3d);
  method->setScaleRange(0.5, 2);
  method->setNumberOfMatches(7);
  EXPECT_EQ(o.matches, 7U);
  method->setOverlap(0.25);
  method->setMaxRotationFromGuess(3);
  method->setMaxTranslationFromGuess(4);
  method->setEffort(Effort::fast);
  method->setSolver(Solver::published);
  method->setSolverEpsilon(5);
  method->setCertify(true);
  method->setOptimalityGap(0.5);
  method->setTimeLimit(6);
  method->setNumberOfThreads(8);
  method->setProgressCallback([](const Progress& /*progress*/) { return true; });
  EXPECT_TRUE(o.model == Model::yaw3d && !o.custom_model && o.min_scale == 0.5 &&
              o.max_scale == 2 && o.matches == 0 && o.overlap == 0.25 && o.max_rotation == 3 &&
              o.max_translation == 4 && o.effort == Effort::fast && o.solver == Solver::published &&
              o.epsilon == 5 && o.certify && o.gap == 0.5 && o.time_limit == 6 && o.threads == 8 &&
              o.progress);

  const simulation::Case pair = near_copy();
  const Class::PointCloudSourceConstPtr source = cloud_from<pcl::PointXYZ>(pair.source);
  const Class::PointCloudTargetConstPtr target = cloud_from<pcl::PointXYZ>(pair.target);
  Class::PointCloudSource output;
  method->setOptions({});
  method->cancel();
  method->setInputSource(source);
  method->setInputTarget(target);
  method->align(output, Class::Matrix4::Identity());
  EXPECT_TRUE(reader->getResult().converged);
  EXPECT_LT(method->getFitnessScore(1.0, true), 1e-10);
  EXPECT_EQ(method->getFitnessScore(std::vector<float>{3}, std::vector<float>{1}), 2);
}

}  // namespace
}  // namespace pcl_ia::test
