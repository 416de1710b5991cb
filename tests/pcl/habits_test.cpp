// What programs written for ICP rely on, each on ICP itself and on this class.

#include "pcl/fixtures.h"
#include "simulation/bin.h"
#include "simulation/building.h"
#include "simulation/shapes.h"

#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl/registration/transformation_estimation_lm.h>
#include <pcl/registration/transformation_estimation_svd_scale.h>
#include <pcl/registration/warp_point_rigid_3d.h>

namespace pcl_ia::test {
namespace {

using Plain = pcl::PointXYZ;
using PlainCloud = pcl::PointCloud<Plain>;
using Ours = pcl::InnerApproximationRPM<Plain, Plain>;

template <typename Method>
class Habits : public ::testing::Test {
 protected:
  Habits() {
    method.setMaximumIterations(50);
    method.setInputTarget(map);
    method.setInputSource(cloud_from<Plain>(pair.source));
  }

  void make_source_for(const Eigen::Affine3d& truth, double noise = 0) {
    simulation::Random random(1);
    pair.truth = truth;
    pair.probes = pair.source =
        truth.inverse() * pair.target + noise * random.normal_points(pair.target.cols());
    method.setInputSource(cloud_from<Plain>(pair.source));
  }

  simulation::Case pair = near_copy();
  PlainCloud::Ptr map = cloud_from<Plain>(pair.target);
  Method method;
  PlainCloud out;
};

using BothMethods = ::testing::Types<pcl::IterativeClosestPoint<Plain, Plain>, Ours>;
TYPED_TEST_SUITE(Habits, BothMethods);

TYPED_TEST(Habits, FitnessSpeaksOfTheTargetAsItWasAligned) {
  this->make_source_for(nudge(0.1), 3e-4);
  this->method.align(this->out);
  *this->map += this->out;
  const double fitness = this->method.getFitnessScore();
  EXPECT_NEAR(fitness, 3 * 9e-8, 5e-8);
  pcl::Registration<Plain, Plain>& base = this->method;
  this->map->clear();
  EXPECT_NEAR(base.getFitnessScore(), fitness, 1e-10);
  EXPECT_EQ(this->method.getFitnessScore(), fitness);
}

TYPED_TEST(Habits, ARefusedScanLeavesTheGuess) {
  const Eigen::Matrix4f guess = nudge(1).matrix().template cast<float>();
  this->method.setInputSource(cloud_from<Plain>(this->pair.source.leftCols(2)));
  this->method.align(this->out, guess);
  EXPECT_FALSE(this->method.hasConverged());
  EXPECT_EQ(this->method.getFinalTransformation(), guess);
  EXPECT_LT(
      (this->out[1].getVector3fMap().template cast<double>() - nudge(1) * this->pair.source.col(1))
          .norm(),
      1e-6);
}

TYPED_TEST(Habits, WithAGateAScanOffTheMapStaysWhereItIs) {
  simulation::Random random(2);
  this->method.setInputSource(cloud_from<Plain>(
      simulation::scan_subject(simulation::Subject::object, {0}, 3000, random)[0].colwise() +
      Eigen::Vector3d(1, 0, 0)));
  this->method.setMaxCorrespondenceDistance(0.01);
  for (const Eigen::Affine3d& guess : {Eigen::Affine3d::Identity(), nudge(0.5)}) {
    this->method.align(this->out, guess.matrix().template cast<float>());
    EXPECT_FALSE(this->method.hasConverged());
    EXPECT_TRUE(
        this->method.getFinalTransformation().isApprox(guess.matrix().template cast<float>()));
  }
}

TYPED_TEST(Habits, AGateThatLeavesNoMatchIsNoConvergence) {
  this->make_source_for(nudge(0.1), 3e-4);
  this->method.setMaxCorrespondenceDistance(1e-6);
  this->method.align(this->out);
  EXPECT_FALSE(this->method.hasConverged());
  EXPECT_EQ(this->method.getConvergeCriteria()->getConvergenceState(),
            pcl::registration::DefaultConvergenceCriteria<
                float>::CONVERGENCE_CRITERIA_NO_CORRESPONDENCES);
}

TYPED_TEST(Habits, AScalingEstimatorChoosesScale) {
  this->make_source_for(nudge(0.05) * Eigen::Scaling(1.01));
  this->method.setTransformationEstimation(
      pcl::make_shared<pcl::registration::TransformationEstimationSVDScale<Plain, Plain>>());
  this->method.align(this->out);
  EXPECT_LT(error_of(this->method, this->pair), 1e-5);
}

TYPED_TEST(Habits, APlanarEstimatorMovesTheGuessInThePlaneOnly) {
  const auto iterative =
      pcl::make_shared<pcl::registration::TransformationEstimationLM<Plain, Plain>>();
  iterative->setWarpFunction(pcl::make_shared<pcl::registration::WarpPointRigid3D<Plain, Plain>>());
  const Eigen::Affine3d guess =
      Eigen::Translation3d(0, 0, 0.3) * Eigen::AngleAxisd(0.2, Eigen::Vector3d::UnitX());
  this->make_source_for(Eigen::Translation3d(0.0005, 0, 0) *
                        Eigen::AngleAxisd(0.005, Eigen::Vector3d::UnitZ()) * guess);
  for (const bool is_iterative : {false, true}) {
    this->method.setTransformationEstimation(
        pcl::make_shared<pcl::registration::TransformationEstimation2D<Plain, Plain>>());
    if (is_iterative) this->method.setTransformationEstimation(iterative);
    this->method.align(this->out, guess.matrix().cast<float>());
    EXPECT_LT(error_of(this->method, this->pair), 1e-4);
    EXPECT_TRUE(this->method.getFinalTransformation().row(2).isApprox(
        guess.matrix().row(2).cast<float>(), 1e-6));
    EXPECT_LT((this->out[9].getVector3fMap() - (*this->map)[9].getVector3fMap()).norm(), 1e-4);
  }
}

TYPED_TEST(Habits, AUsersEstimatorStopsBeforeTheLimit) {
  this->make_source_for(nudge(0.1), 3e-4);
  this->method.setTransformationEstimation(
      pcl::make_shared<pcl::registration::TransformationEstimationSVD<Plain, Plain>>());
  this->method.align(this->out);
  EXPECT_TRUE(this->method.hasConverged());
  EXPECT_LT(this->method.nr_iterations_, 25);
}

template <typename Method>
void expect_the_setters_for_normals_work() {
  using Oriented = pcl::PointNormal;
  simulation::Random random(1);
  simulation::Case pair;
  const auto saddle = [&](const Eigen::Affine3d& pose) {
    auto cloud = pcl::make_shared<pcl::PointCloud<Oriented>>();
    pair.probes = random.uniform_points(4000, 2);
    for (auto at : pair.probes.colwise()) {
      const Eigen::Vector3d normal(-0.9 * std::cos(3 * at.x()),
                                   -0.8 * at.y() - 0.6 * at.y() * at.y(), 1);
      at.z() = 0.3 * std::sin(3 * at.x()) + (0.4 + 0.2 * at.y()) * at.y() * at.y();
      at = pose * Eigen::Vector3d(at);
      Oriented& point = cloud->emplace_back();
      point.getVector3fMap() = at.cast<float>();
      point.getNormalVector3fMap() = (pose.linear() * normal.normalized()).cast<float>();
    }
    return cloud;
  };
  pair.truth = nudge(0.2);
  Method method;
  method.setInputTarget(saddle(Eigen::Affine3d::Identity()));
  method.setInputSource(saddle(pair.truth.inverse()));
  EXPECT_TRUE(method.getEnforceSameDirectionNormals());
  method.setEnforceSameDirectionNormals(false);
  pcl::PointCloud<Oriented> out;
  std::vector<Eigen::Matrix4f> poses;
  for (const bool is_symmetric : {true, false}) {
    method.setUseSymmetricObjective(is_symmetric);
    method.align(out);
    EXPECT_EQ(method.getUseSymmetricObjective(), is_symmetric);
    EXPECT_FALSE(method.getEnforceSameDirectionNormals());
    EXPECT_LT(error_of(method, pair), 2e-3) << is_symmetric;
    poses.push_back(method.getFinalTransformation());
  }
  EXPECT_NE(poses[0], poses[1]);
}

TEST(WithNormals, ItsTwoSettersWorkHereToo) {
  using Oriented = pcl::PointNormal;
  expect_the_setters_for_normals_work<pcl::IterativeClosestPointWithNormals<Oriented, Oriented>>();
  expect_the_setters_for_normals_work<pcl::InnerApproximationRPM<Oriented, Oriented>>();
}

TEST(Estimator, GivesWayToAChosenModel) {
  const simulation::Case pair = near_copy();
  Ours method;
  method.setModel(Model::rigid3d);
  method.setTransformationEstimation(
      pcl::make_shared<pcl::registration::TransformationEstimationSVDScale<Plain, Plain>>());
  method.setInputSource(cloud_from<Plain>(1.01 * pair.source));
  method.setInputTarget(cloud_from<Plain>(pair.target));
  PlainCloud out;
  method.align(out);
  EXPECT_NEAR(method.getFinalTransformation().determinant(), 1, 1e-5);
}

TEST(KeptTarget, NoticesEveryEditWithOrWithoutANewCall) {
  const simulation::Case pair = near_copy();
  const PlainCloud::Ptr map = cloud_from<Plain>(pair.target.leftCols(900));
  const std::vector<std::function<void()>> edits{
      [] {},
      [&] { (*map)[451].z += 1e-3F; },
      [&] { *map += *cloud_from<Plain>(pair.target.rightCols(400)); },
      [&] { std::swap((*map)[1], (*map)[700]); },
      [&] { (*map)[3].x = std::numeric_limits<float>::quiet_NaN(); },
      [&] { map->resize(1000); }};
  Ours kept;
  kept.setInputSource(cloud_from<Plain>(pair.source));
  kept.setInputTarget(map);
  PlainCloud out;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    edits[k]();
    if (k % 2 == 0) kept.setInputTarget(map);
    kept.align(out);
    Ours fresh;
    fresh.setInputSource(kept.getInputSource());
    fresh.setInputTarget(map);
    fresh.align(out);
    EXPECT_EQ(kept.getResult().transformation, fresh.getResult().transformation) << k;
    EXPECT_EQ(kept.getFitnessScore(), fresh.getFitnessScore()) << k;
    EXPECT_TRUE(
        std::equal(kept.correspondences_->begin(), kept.correspondences_->end(),
                   fresh.correspondences_->begin(), fresh.correspondences_->end(),
                   [](const auto& a, const auto& b) { return a.index_match == b.index_match; }));
  }
}

TEST(KeptTarget, TracksAsAFreshObjectAfterAnAppendACropOrAFilter) {
  simulation::Random random(1);
  const std::vector<simulation::Cloud> scans =
      simulation::scan_subject(simulation::Subject::room, {0, 0.2, 0.4, 0.1}, 45000, random);
  const PlainCloud::Ptr map = cloud_from<Plain>(scans[0]);
  *map += *cloud_from<Plain>(scans[1]);
  const auto track = [&](Ours& tracker) {
    tracker.setSearch(Search::when_lost);
    tracker.setInputSource(cloud_from<Plain>(nudge(0.1).inverse() * scans[3].leftCols(30000)));
    tracker.setInputTarget(map);
    PlainCloud aligned;
    tracker.align(aligned);
    EXPECT_TRUE(tracker.hasConverged());
    return tracker.getFinalTransformation();
  };
  Ours kept;
  track(kept);
  for (int edit = 0; edit < 3; ++edit) {
    if (edit == 0) *map += *cloud_from<Plain>(scans[2]);
    if (edit == 1) map->erase(map->begin(), map->begin() + 10000);
    if (edit == 2)
      map->erase(std::remove_if(map->begin(), map->end(),
                                [&](const Plain& /*point*/) { return random.below(3) == 0; }),
                 map->end());
    Ours fresh;
    EXPECT_EQ(track(kept), track(fresh));
    EXPECT_LT((kept.getFinalTransformation().cast<double>() - nudge(0.1).matrix()).norm(),
              kept.getResult().noise);
  }
}

TEST(GivenPose, IsScoredByTheClassWhichThenAlignsAsBefore) {
  const simulation::Case pair = near_copy();
  Ours method;
  method.setInputSource(cloud_from<Plain>(pair.source));
  method.setInputTarget(cloud_from<Plain>(pair.target));
  EXPECT_EQ(method.evaluate(Eigen::Matrix4f::Identity()).reason, Reason::misplaced);
  EXPECT_FALSE(method.hasConverged());
  EXPECT_EQ(method.getFinalTransformation(), Eigen::Matrix4f::Identity());
  EXPECT_TRUE(method.evaluate(pair.truth.matrix().cast<float>()).converged);
  PlainCloud aligned;
  method.align(aligned);
  EXPECT_LT(error_of(method, pair), pair.tolerance);
}

TEST(Getters, GiveWhatTheSettersTook) {
  Ours method;
  const auto round_trip = [&](auto set, auto get, auto value) {
    EXPECT_NE((method.*get)(), value);
    (method.*set)(value);
    EXPECT_EQ((method.*get)(), value);
  };
  round_trip(static_cast<void (Ours::*)(Model)>(&Ours::setModel), &Ours::getModel, Model::yaw3d);
  round_trip(&Ours::setNumberOfMatches, &Ours::getNumberOfMatches, std::size_t{9});
  round_trip(&Ours::setOverlap, &Ours::getOverlap, 0.4);
  round_trip(&Ours::setMaxRotationFromGuess, &Ours::getMaxRotationFromGuess, 0.1);
  round_trip(&Ours::setMaxTranslationFromGuess, &Ours::getMaxTranslationFromGuess, 0.2);
  round_trip(&Ours::setMaxOriginTranslationFromGuess, &Ours::getMaxOriginTranslationFromGuess, 0.3);
  round_trip(&Ours::setNoise, &Ours::getNoise, 0.5);
  round_trip(&Ours::setIgnoreColors, &Ours::getIgnoreColors, true);
  round_trip(&Ours::setComputeDistances, &Ours::getComputeDistances, true);
  round_trip(&Ours::setMinConfidence, &Ours::getMinConfidence, 0.9);
  round_trip(&Ours::setAllowMirror, &Ours::getAllowMirror, true);
  round_trip(&Ours::setMaxInstances, &Ours::getMaxInstances, std::size_t{3});
  round_trip(&Ours::setSearch, &Ours::getSearch, Search::local);
  round_trip(&Ours::setEffort, &Ours::getEffort, Effort::fast);
  round_trip(&Ours::setSolver, &Ours::getSolver, Solver::inner);
  round_trip(&Ours::setSolverEpsilon, &Ours::getSolverEpsilon, 0.6);
  round_trip(&Ours::setCertify, &Ours::getCertify, true);
  round_trip(&Ours::setCertifyWithin, &Ours::getCertifyWithin, 0.7);
  round_trip(&Ours::setOptimalityGap, &Ours::getOptimalityGap, 0.8);
  round_trip(&Ours::setTimeLimit, &Ours::getTimeLimit, 2.0);
  round_trip(&Ours::setNumberOfThreads, &Ours::getNumberOfThreads, 3U);
  method.setScaleRange(0.5, 2);
  EXPECT_EQ(method.getScaleRange(), std::pair(0.5, 2.0));
  EXPECT_FALSE(method.getInputCorrespondences() || method.getProgressCallback());
  method.setInputCorrespondences(pcl::Correspondences{{4, 5, 1}});
  EXPECT_EQ(method.getInputCorrespondences()->at(0).index_match, 5);
}

TEST(ManyClouds, ArePlacedAndANullOneStaysApart) {
  const simulation::ScanSurvey survey = simulation::survey_building(3, 12000, 3);
  std::vector<PlainCloud::Ptr> clouds;
  for (const simulation::Cloud& scan : survey.scans) clouds.push_back(cloud_from<Plain>(scan));
  clouds.emplace_back();
  const ScanSetResult result = align_all(clouds);
  EXPECT_EQ(result.groups, 2U);
  EXPECT_LT(survey.error(2, result.scans[2].transformation, 1, result.scans[1].transformation),
            0.015);
  EXPECT_EQ(align_all(clouds, {}, {Transform::Identity()}).message,
            "there are 1 guesses for 4 clouds");
}

TEST(Candidates, NameTheSourceAsItWasSetWhateverIsSelected) {
  simulation::Random random(1);
  simulation::Case pair = simulation::paired_points(Model::rigid3d, 200, 40, 1, random);
  pair.source.row(0) *= -1;
  pair.probes.row(0) *= -1;
  pair.truth = pair.truth * Eigen::Scaling(-1.0, 1.0, 1.0);
  pcl::Correspondences candidates{{5, pcl::UNAVAILABLE, 0}};
  for (int k = 0; k < 200; ++k) candidates.emplace_back(k, k, 0);
  auto selected = pcl::make_shared<pcl::Indices>();
  for (int k = 199; k >= 10; --k) selected->push_back(k);
  Ours ours;
  ours.setInputSource(cloud_from<Plain>(pair.source));
  ours.setInputTarget(cloud_from<Plain>(pair.target));
  ours.setIndices(selected);
  ours.setInputCorrespondences(candidates);
  ours.setAllowMirror(true);
  PlainCloud out;
  ours.align(out);
  EXPECT_TRUE(ours.hasConverged());
  EXPECT_TRUE(ours.getResult().mirrored);
  EXPECT_LT(error_of(ours, pair), pair.tolerance);
  for (const Match& match : ours.getResult().matches)
    EXPECT_TRUE(match.source == match.target && match.source >= 10);

  candidates.emplace_back(200, 0, 0);
  ours.setInputCorrespondences(candidates);
  ours.align(out);
  EXPECT_NE(ours.getResult().message.find("names source point 200"), std::string::npos)
      << ours.getResult().message;
  ours.setInputCorrespondences(pcl::CorrespondencesConstPtr());
  EXPECT_FALSE(ours.getOptions().pairs);
}

TEST(Copies, AreListedByTheClassAndTheSurestIsItsPose) {
  const simulation::Bin bin = simulation::fill_bin(simulation::Workpiece::lever, 3, 1);
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> ours;
  ours.setInputSource(cloud_from<pcl::PointXYZ>(bin.part));
  ours.setInputTarget(cloud_from<pcl::PointXYZ>(bin.scene));
  ours.setMaxInstances(kAllInstances);
  pcl::PointCloud<pcl::PointXYZ> aligned;
  ours.align(aligned);
  EXPECT_TRUE(ours.hasConverged());
  ASSERT_EQ(ours.getInstances().size(), 3U);
  for (const Instance& copy : ours.getInstances()) EXPECT_TRUE(bin.copy_at(copy.transformation));
  EXPECT_TRUE(ours.getInstances().front().transformation.cast<float>().isApprox(
      ours.getFinalTransformation()));
}

}  // namespace
}  // namespace pcl_ia::test
