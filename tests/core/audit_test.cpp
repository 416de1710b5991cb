// Given poses are scored, and refusals explained.

#include "core/shapes_to_fit.h"
#include "simulation/building.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/align_all.h>

namespace pcl_ia::test {
namespace {

class GivenPose : public ::testing::Test {
 protected:
  Result score(const Eigen::Affine3d& pose, const Options& options = {}) const {
    Result result = evaluate(pair.source, pair.target, pose.matrix(), options);
    EXPECT_EQ(result.transformation, pose.matrix());
    return result;
  }

  Case pair = simulation::displaced_scans(simulation::Subject::room, 15000, 1);
};

TEST_F(GivenPose, ThatIsTrueIsConfirmedWithItsFigures) {
  Options options;
  options.distances = true;
  const Result result = score(pair.truth, options);
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_EQ(result.reason, Reason::none);
  EXPECT_LT(result.correction, result.noise);
  EXPECT_FALSE(result.better_transformation);
  EXPECT_NEAR(result.surface_rmse / result.noise, 1, 0.25);
  EXPECT_LT(result.surface_rmse, result.rmse / 2);
  EXPECT_EQ(size_of(result.distances), pair.source.cols());
  EXPECT_GT(result.information.diagonal().minCoeff(), 0);
}

TEST_F(GivenPose, ThatIsFiveTimesTheNoiseOffIsRefusedAndItsCorrectionGiven) {
  const Result truth = score(pair.truth);
  const double shift = 5 * truth.noise;
  const Result result = score(Eigen::Translation3d(shift * Vector3(1, 2, 2) / 3) * pair.truth);
  EXPECT_FALSE(result.converged);
  EXPECT_EQ(result.reason, Reason::misplaced);
  EXPECT_NEAR(result.correction, shift, truth.noise);
  EXPECT_LT(pair.error(result.fitted_transformation), truth.noise);
  EXPECT_GT(result.surface_rmse, 1.5 * truth.surface_rmse);
  EXPECT_FALSE(result.better_transformation);
}

TEST_F(GivenPose, ThatIsTurnedRoundIsShownTheBetterOne) {
  const Eigen::Translation3d middle(pair.target.rowwise().mean());
  const Result result =
      score(middle * Eigen::AngleAxisd(kPi, Vector3::UnitZ()) * middle.inverse() * pair.truth);
  EXPECT_EQ(result.reason, Reason::misplaced);
  EXPECT_LT(result.confidence, 0.1);
  EXPECT_LT(pair.error(result.better_transformation.value_or(Transform::Zero())), pair.tolerance);
  EXPECT_NE(result.message.find("turned 180°"), std::string::npos) << result.message;
}

TEST_F(GivenPose, OnAnUnrelatedCloudIsNotConfirmed) {
  pair.target = simulation::displaced_scans(simulation::Subject::street, 10000, 1).target;
  EXPECT_EQ(score(pair.truth).reason, Reason::low_overlap);
}

TEST_F(GivenPose, AlongACorridorIsAsGoodAsAnyOther) {
  pair = corridor_scans(false, 1);
  const Result result = score(Eigen::Translation3d(0.3, 0, 0) * pair.truth);
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_EQ(result.free_directions, 1);
}

TEST_F(GivenPose, ThatTightLimitsPinConvergesIfTrueAndElseNamesTheLimit) {
  Options options;
  options.max_translation = 1e-4;
  options.max_rotation = 1e-4;
  options.guess = pair.truth.matrix();
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  options.guess(0, 3) += 0.3;
  const Result pinned = solve(pair, options);
  EXPECT_EQ(pinned.reason, Reason::limit);
  EXPECT_NE(pinned.message.find("max_translation"), std::string::npos) << pinned.message;
}

TEST(Reasons, AMirroredScanIsNamedUnlessTimeIsLimited) {
  Case pair = simulation::displaced_scans(simulation::Subject::object, 12000, 2);
  pair.source.row(0) *= -1;
  EXPECT_EQ(solve(pair).reason, Reason::mirrored);
  pair.source *= 1000;
  pair.source.row(0) *= -1;
  Options options;
  options.time_limit = 1e6;
  EXPECT_EQ(solve(pair, options).reason, Reason::low_overlap);
}

TEST(Reasons, ARivalIsDescribed) {
  // A floor plan, and the same turned round.
  Random random(1);
  const Case shape = simulation::scan_in_plan(2);
  Case pair = shape;
  pair.target.resize(3, 2 * shape.target.cols());
  pair.target << shape.target,
      (Eigen::Translation3d(0, 60, 0) * Eigen::AngleAxisd(kPi, Vector3::UnitZ())) * shape.target;
  pair.source += 0.02 * random.normal_points(pair.source.cols(), 2);
  Options options;
  options.min_confidence = 1 - 1e-9;
  const Result result = solve(pair, options);
  ASSERT_EQ(result.reason, Reason::rival) << result.message;
  EXPECT_NE(result.message.find("turned 180°, and scores"), std::string::npos) << result.message;
  // The place lies at one of the two copies, and not between them.
  const Vector3 place(result.disputed_place.value_or(std::array<double, 3>{0, 30, 0}).data());
  EXPECT_LT((pair.target.colwise() - place).colwise().norm().minCoeff(), 1);
}

TEST(Reasons, APatchOfABareFloorIsUnconstrained) {
  Random random(1);
  const auto floor = [&](int count, double side) -> Cloud {
    return side * random.uniform_points(count, 2) + 0.003 * random.normal_points(count);
  };
  Case pair{Model::rigid3d, floor(3000, 0.3), floor(30000, 1.5), Eigen::Affine3d::Identity(), {}};
  pair.displace(random);
  EXPECT_EQ(solve(pair).reason, Reason::unconstrained);
}

TEST(Reasons, EachErrorHasACode) {
  const Case pair = cluttered_shape(Model::rigid2d, 1);
  const auto reason_with = [&](const std::function<void(Options&)>& change) {
    Options options;
    change(options);
    return solve(pair, options).reason;
  };
  EXPECT_EQ(align(Cloud(3, 0), pair.target).reason, Reason::bad_source);
  EXPECT_EQ(align(pair.source, Cloud(Cloud::Ones(3, 9))).reason, Reason::bad_target);
  EXPECT_EQ(reason_with([](Options& o) { o.guess(3, 0) = 1; }), Reason::bad_guess);
  EXPECT_EQ(reason_with([](Options& o) { o.gap = 2; }), Reason::bad_option);
  EXPECT_EQ(reason_with([](Options& o) {
              o.pairs = std::vector<Match>{{0, 1000000}};
            }),
            Reason::bad_pairs);
  EXPECT_EQ(reason_with([](Options& o) {
              o.progress = [](const Progress& /*now*/) -> bool { throw std::bad_alloc(); };
            }),
            Reason::out_of_memory);
  EXPECT_EQ(reason_with([](Options& o) {
              o.progress = [](const Progress& /*now*/) -> bool {
                throw std::runtime_error("out of memory");
              };
            }),
            Reason::exception);
  EXPECT_STREQ(name_of(Reason::exception), "exception");
}

class GivenSet : public ::testing::Test {
 protected:
  GivenSet() {
    for (std::size_t k = 0; k < survey.scans.size(); ++k)
      scans.push_back({detail::view_of_matrix(survey.scans[k]), survey.poses[k].matrix()});
    options.evaluate = true;
  }

  static std::vector<int> suspects_of(const SetAudit& audit) {
    std::vector<int> suspects;
    for (int k = 0; k < size_of(audit.scans); ++k) {
      if (audit.scans[k].suspect) suspects.push_back(k);
    }
    return suspects;
  }

  simulation::ScanSurvey survey = simulation::survey_building(5, 12000, 1);
  std::vector<Scan> scans;
  Options options;
};

TEST_F(GivenSet, ThatIsSoundKeepsItsPosesAndNoneIsAccused) {
  options.distances = true;
  const SetAudit audit = audit_all(scans, options);
  ASSERT_EQ(audit.reason, Reason::none);
  EXPECT_TRUE(suspects_of(audit).empty());
  for (const JoinFigures& join : audit.joins) EXPECT_LT(join.misclosure, join.noise);
  for (std::size_t k = 0; k < scans.size(); ++k) {
    EXPECT_EQ(audit.set.scans[k].transformation, survey.poses[k].matrix());
    std::vector<double> distances = audit.scans[k].distances;
    ASSERT_EQ(size_of(distances), survey.scans[k].cols());
    std::sort(distances.begin(), distances.end());
    // A fifth of a scan lies on others, and half of that within 0.67 deviations.
    EXPECT_LT(distances[distances.size() / 10], audit.joins.front().noise);
  }
}

TEST_F(GivenSet, NamesTheStationThatWasMovedOrTurnedRound) {
  const double noise = audit_all(scans, options).joins.front().noise;
  const std::array<Eigen::Affine3d, 2> faults{
      Eigen::Affine3d(Eigen::Translation3d(3 * noise, 4 * noise, 0)),
      Eigen::Affine3d(Eigen::AngleAxisd(kPi, Vector3::UnitZ()))};
  for (const int station : {0, 3}) {
    std::vector<Scan> faulty = scans;
    faulty[station].guess = (survey.poses[station] * faults[station / 3]).matrix();
    const SetAudit audit = audit_all(faulty, options);
    EXPECT_EQ(audit.reason, Reason::misplaced);
    EXPECT_EQ(suspects_of(audit), std::vector<int>{station});
  }
}

TEST_F(GivenSet, OfOurOwnHasUncertaintiesOfTheSizeOfItsErrors) {
  for (Scan& scan : scans) scan.guess.reset();
  EXPECT_EQ(audit_all(scans, options).reason, Reason::bad_guess);
  const SetAudit audit = audit_all(scans);
  EXPECT_EQ(audit.scans[0].uncertainty, 0);
  double squares = 0;
  for (std::size_t k = 1; k < scans.size(); ++k)
    squares +=
        square(survey.error(k, audit.set.scans[k].transformation, 0, Eigen::Matrix4d::Identity()) /
               audit.scans[k].uncertainty) /
        4;
  EXPECT_GT(std::sqrt(squares), 1.0 / 4);
  EXPECT_LT(std::sqrt(squares), 4);
}

}  // namespace
}  // namespace pcl_ia::test
