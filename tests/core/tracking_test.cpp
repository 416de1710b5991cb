#include "core/reference.h"
#include "simulation/scans.h"

namespace pcl_ia::test {
namespace {

/// A guess that is off by about `share` of the source's radius, by a turn and a shift alike.
Options off_by(const Case& pair, double share, Search scope) {
  const Vector3 middle = pair.source.rowwise().mean();
  Options options;
  options.search = scope;
  options.guess =
      (pair.truth *
       Eigen::Translation3d(middle +
                            Vector3(0.4, -0.4, 0.4) * share * simulation::radius_of(pair.source)) *
       Eigen::AngleAxisd(0.8 * share, Vector3(2, 1, 2) / 3) * Eigen::Translation3d(-middle))
          .matrix();
  return options;
}

class Tracking : public ::testing::TestWithParam<int> {
 protected:
  Case pair = simulation::displaced_scans(static_cast<simulation::Subject>(GetParam()), 15000, 2);
};

TEST_P(Tracking, LocalDescendsAndDoesNothingElse) {
  const Result result = solve(pair, off_by(pair, 0.08, Search::local));
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_EQ(result.work.cells + result.work.facets, 0U);
}

TEST_P(Tracking, LocalAdmitsToBeingLostAndWhenLostRecovers) {
  const Result lost = solve(pair, off_by(pair, 3.5, Search::local));
  EXPECT_GT(pair.error(lost.transformation), pair.tolerance);
  EXPECT_FALSE(lost.converged);
  EXPECT_NE(lost.message.find("near the guess"), std::string::npos) << lost.message;
  EXPECT_TRUE(is_right(pair, solve(pair, off_by(pair, 3.5, Search::when_lost))));
}

TEST_P(Tracking, WhenLostStopsAtAConvincingLocalFit) {
  EXPECT_EQ(solve(pair, off_by(pair, 0.08, Search::when_lost)).transformation,
            solve(pair, off_by(pair, 0.08, Search::local)).transformation);
}

INSTANTIATE_TEST_SUITE_P(Subjects, Tracking, ::testing::Range(0, 3));

TEST(Guess, LocalPullsInFromWithinOneRadiusAndNeverGoesFurther) {
  Random random(1);
  const Case pair = simulation::scan_pair(simulation::Subject::object, 0, 8000, random);
  Options options;
  options.search = Search::local;
  options.guess(0, 3) = 0.8 * simulation::radius_of(pair.source);
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  options.guess(0, 3) = 3 * simulation::radius_of(pair.source);
  const Result lost = solve(pair, options);
  EXPECT_FALSE(lost.converged);
  EXPECT_TRUE(lost.transformation.isApprox(options.guess, 1e-9));
}

TEST(Guess, OffTheMapItStaysAndTheBestFarPoseIsTheRunnerUp) {
  Case pair = simulation::displaced_scans(simulation::Subject::room, 10000, 1);
  pair.target = simulation::displaced_scans(simulation::Subject::room, 10000, 2).target;
  pair.target.row(0).array() += 15;
  const double radius = simulation::radius_of(pair.source);
  for (const Search scope : {Search::global, Search::when_lost, Search::local}) {
    const Result result = solve(pair, off_by(pair, 0, scope));
    EXPECT_FALSE(result.converged);
    EXPECT_LT(pair.error(result.transformation), 1e-6);
    ASSERT_EQ(result.runners_up.empty(), scope == Search::local);
    if (scope == Search::local) continue;
    EXPECT_GT(pair.error(result.runners_up[0].transformation), radius);
  }
  // With neither a guess nor a gate, the best pose is the answer.
  pair.source = pair.truth * pair.source;
  EXPECT_FALSE(solve(pair).transformation.isIdentity(0.1));
}

TEST(Guess, AFarPoseThatTheGateRefusesIsOnlyTheRunnerUp) {
  const Case pair = simulation::displaced_scans(simulation::Subject::object, 8000, 1);
  Options options;
  options.refinement.max_distance = 1e-7;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  EXPECT_NE(result.message.find("maximum distance"), std::string::npos) << result.message;
  EXPECT_TRUE(result.transformation.isIdentity(1e-9));
  ASSERT_FALSE(result.runners_up.empty());
  EXPECT_LT(pair.error(result.runners_up[0].transformation), pair.tolerance);
}

TEST(Limits, NarrowTheSearchToTheCopyThatTheyAllow) {
  Case pair = simulation::scan_in_plan(2);
  const Cloud plan = pair.target;
  constexpr int kCopies = 40;
  pair.target.resize(3, kCopies * plan.cols());
  for (int k = 0; k < kCopies; ++k)
    pair.target.middleCols(k * plan.cols(), plan.cols()) = plan.colwise() + Vector3(0, 30 * k, 0);
  Options options = off_by(pair, 2, Search::global);
  options.effort = Effort::fast;
  options.max_translation = 2 * simulation::radius_of(pair.source);
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
}

// In this room every descent from the guess itself ends with only planes on planes.
TEST(Guess, LocalLooksAroundAGuessThatDoesNotConvince) {
  const Case pair = simulation::displaced_scans(simulation::Subject::room, 8000, 0);
  EXPECT_TRUE(is_right(pair, solve(pair, off_by(pair, 0.6, Search::local))));
}

TEST(Guess, FitsAsFinelyInAVastMapAsInACropOfIt) {
  const Case room = simulation::displaced_scans(simulation::Subject::room, 20000, 1);
  // The room beside a field of side x side places. Two points in each keep the spacing small.
  const auto fit_beside = [&](int side) {
    Case pair = room;
    Eigen::Index next = pair.target.cols();
    pair.target.conservativeResize(3, next + Eigen::Index{2} * side * side);
    for (int x = 0; x < side; ++x) {
      for (int y = 0; y < side; ++y) {
        for (const double z : {0.0, 0.02})
          pair.target.col(next++) = Vector3(50 + x / 4.0, y / 4.0, z);
      }
    }
    const Result result = solve(pair, off_by(pair, 0.02, Search::local));
    // Thousands of matches average the noise, so the pose is off by far less than one of them.
    EXPECT_LT(pair.error(result.transformation), result.noise / 2) << side;
    return result.noise;
  };
  // Each noise is from the median of 1,000 residuals, whose relative error is 1.17 / √1000.
  EXPECT_NEAR(fit_beside(1600) / fit_beside(200), 1, 3 * std::sqrt(2) * 1.17 / std::sqrt(1000));
}

TEST(Guess, KeepsItsPlaceAmongCopiesThatFitALittleBetter) {
  Random random(2);
  Case pair = simulation::scan_in_plan(2);
  const Cloud plan = pair.target;
  pair.target.resize(3, 2 * plan.cols());
  pair.target << plan + 0.01 * random.normal_points(plan.cols(), 2),
      plan.colwise() + Vector3(0, 20, 0);
  const Result result = solve(pair, off_by(pair, 0.05, Search::global));
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_TRUE(result.ambiguous);
  ASSERT_FALSE(result.runners_up.empty());
  // The runner-up is the clean copy, and that does fit better.
  pair.truth.pretranslate(Vector3(0, 20, 0));
  EXPECT_LT(pair.error(result.runners_up[0].transformation), pair.tolerance);
  EXPECT_LT(solve(pair, off_by(pair, 0.05, Search::local)).noise, result.noise);
  EXPECT_GE(result.runners_up[0].relative_score, 1 - 1e-6);
}

// Two lidars side by side, turned against each other. Their far points move the centroid far.
TEST(Limits, OnTheOriginSuitASensorAndSayWhatTheyRuleOut) {
  Random random(3);
  Case pair = simulation::scan_pair(simulation::Subject::room, 0.3, 15000, random);
  pair.truth = Eigen::Translation3d(0.1, 0, 0) * Eigen::AngleAxisd(2.5, Vector3::UnitZ());
  pair.source = pair.truth.inverse() * pair.source;
  pair.probes = pair.truth.inverse() * pair.probes;
  Options options;
  options.max_origin_translation = 0.5;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  const std::vector<std::pair<double Options::*, std::string>> limits{
      {&Options::max_translation, "max_translation"},
      {&Options::max_origin_translation, "max_origin_translation"},
      {&Options::max_rotation, "max_rotation"}};
  for (const auto& [limit, name] : limits) {
    options = {};
    options.*limit = limit == &Options::max_origin_translation ? 0.01 : 1.5;
    const Result result = solve(pair, options);
    EXPECT_FALSE(result.converged);
    EXPECT_EQ(result.message, name + " rules out a pose that fits far better");
  }
}

TEST(Limits, OnScaleSayWhatTheyRuleOut) {
  Random random(4);
  Case pair = simulation::scan_pair(simulation::Subject::object, 0.3, 12000, random);
  pair.model = Model::similarity3d;
  Options options;
  options.max_scale = 0.93;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  EXPECT_EQ(result.message, "max_scale rules out a pose that fits far better");
}

}  // namespace
}  // namespace pcl_ia::test
