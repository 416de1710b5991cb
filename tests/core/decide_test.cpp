// The choice between poses, on pools that are made by hand.

#include <pcl_ia_registration/judge/decide.h>

#include <gtest/gtest.h>

#include <deque>

namespace pcl_ia::test {
namespace {

/// Poses lie along x, in radii from the guess.
class Deciding : public ::testing::Test {
 protected:
  Candidate& add(double x, double log_odds, Origin origin = Origin::search) {
    Candidate& candidate = pool.emplace_back();
    candidate.id = size_of(pool);
    candidate.placement.pose.shift.x() = x;
    candidate.distance_from_guess = std::abs(x);
    candidate.origin = origin;
    candidate.evidence[Measure::coincidence] = 0.5;
    candidate.evidence[Measure::likelihood_ratio] = log_odds - log_odds_of(candidate.evidence);
    candidate.log_odds = log_odds;
    return candidate;
  }

  Decision decision() const {
    std::vector<const Candidate*> all;
    for (const Candidate& candidate : pool) all.push_back(&candidate);
    const auto relate = [&](const Candidate& one, const Candidate& other) {
      const double apart = std::abs(one.pose().shift.x() - other.pose().shift.x());
      return apart < 0.01 ? Relation::same : apart < 0.15 ? Relation::beside : far_poses_are;
    };
    return decide(all, relate, rules, coverage);
  }

  double place() const { return decision().winner.pose().shift.x(); }

  std::deque<Candidate> pool;
  Rules rules{false, false, kDefaultMinConfidence, logit(kDefaultMinConfidence)};
  Coverage coverage{true, TestState::done};
  Relation far_poses_are = Relation::rival;
};

TEST_F(Deciding, TheBestWinsInAnyOrderAndEachMinimumIsListedOnce) {
  for (const auto& [x, odds] : {std::pair{3.0, 1.0}, {2, 6}, {2.001, 5.9}, {4, 2}, {4.001, 1.5}})
    add(x, odds);
  for (int turn = 0; turn < 5; ++turn) {
    std::rotate(pool.begin(), pool.begin() + 1, pool.end());
    const Decision made = decision();
    EXPECT_EQ(place(), 2);
    ASSERT_EQ(made.rivals.size(), 2U);
    EXPECT_EQ(made.rivals[0]->log_odds, 2);
    EXPECT_EQ(made.winner.evidence[Measure::lead], 4);
    EXPECT_TRUE(made.refusal == Refusal::none && !made.is_tied);
  }
}

TEST_F(Deciding, ARivalTakesConfidenceButASymmetryOrACopyOnlyMakesItAmbiguous) {
  add(2, 3);
  const double alone = decision().confidence;
  add(5, 2.9);
  EXPECT_TRUE(decision().is_tied);
  EXPECT_EQ(decision().refusal, Refusal::chance);
  far_poses_are = Relation::symmetric;
  EXPECT_TRUE(decision().is_tied);
  EXPECT_EQ(decision().confidence, alone);
  far_poses_are = Relation::separate;
  EXPECT_EQ(decision().copies.size(), 1U);
  EXPECT_EQ(decision().confidence, alone);
}

TEST_F(Deciding, WithoutAGuessTheIdentityOnlyBreaksTies) {
  add(3, 4);
  Candidate& identity = add(0, 3.9, Origin::guess);
  EXPECT_EQ(place(), 3);
  identity.evidence[Measure::freedom] = pool[0].evidence[Measure::freedom] = 1;
  EXPECT_EQ(place(), 3);
  far_poses_are = Relation::symmetric;
  EXPECT_EQ(place(), 0);
  far_poses_are = Relation::rival;
  identity.add_likelihood_ratio(0.1 - kHair);
  EXPECT_EQ(place(), 0);
}

TEST_F(Deciding, AGuessStandsUnlessAFarPoseIsClearlyBetter) {
  rules.has_guess = true;
  add(0.3, 4, Origin::guess);
  Candidate& far = add(3, 4 + kClearlyBetter - 0.1);
  EXPECT_EQ(place(), 0.3);
  far.add_likelihood_ratio(0.2);
  EXPECT_EQ(place(), 3);
}

TEST_F(Deciding, AGuessKeepsItsPlaceAlongAFreeDirectionButNotAgainstAFixedPose) {
  rules.has_guess = true;
  add(0.01, 2, Origin::guess).evidence[Measure::freedom] = 1;
  Candidate& slid = add(0.4, 6);
  EXPECT_EQ(place(), 0.4);
  slid.evidence[Measure::freedom] = 1;
  EXPECT_EQ(place(), 0.01);
  EXPECT_TRUE(decision().is_held);
}

TEST_F(Deciding, AGuessThatASensorSawThroughNeitherTiesNorKeepsItsPlace) {
  rules.has_guess = true;
  Evidence& near = add(0.1, 3, Origin::guess).evidence;
  Evidence& far = add(2, 4).evidence;
  near[Measure::freedom] = far[Measure::freedom] = 1;
  near[Measure::free_space] = far[Measure::free_space] = log_share(0.3);
  EXPECT_EQ(place(), 0.1);
  far[Measure::free_space] = log_share(0);
  EXPECT_EQ(place(), 2);
  near[Measure::free_space] = log_share(0.02);
  EXPECT_EQ(place(), 0.1);
}

TEST_F(Deciding, ALimitChoosesAmongEqualsButDoesNotHideAFarBetterPose) {
  add(1, 3);
  Candidate& barred = add(4, 4);
  barred.broken_limit = "max_translation";
  EXPECT_EQ(place(), 1);
  EXPECT_EQ(decision().refusal, Refusal::none);
  barred.add_likelihood_ratio(kFarBetter);
  EXPECT_EQ(place(), 1);
  EXPECT_EQ(decision().refusal, Refusal::limit);
  EXPECT_EQ(decision().confidence, 0);
}

TEST_F(Deciding, AMirrorImageWinsOnlyIfAllowedAndNotOnATie) {
  add(2, 1);
  Candidate& image = add(5, 1.1);
  image.mirrored = true;
  coverage.mirror = TestState::done;
  rules.allows_mirror = true;
  EXPECT_EQ(place(), 2);
  image.add_likelihood_ratio(5);
  EXPECT_EQ(place(), 5);
  rules.allows_mirror = false;
  EXPECT_EQ(place(), 2);
  EXPECT_EQ(decision().refusal, Refusal::chance);
  EXPECT_GT(decision().winner.evidence[Measure::mirror_lead], 5);
}

TEST_F(Deciding, WhatAnEarlierCopyExcludesNeitherWinsNorTakesConfidence) {
  add(2, 3);
  const double alone = decision().confidence;
  add(5, 6).excluded_in_turn = 0;
  EXPECT_EQ(place(), 5);
  coverage.turn = 1;
  EXPECT_EQ(place(), 2);
  EXPECT_EQ(decision().confidence, alone);
}

TEST_F(Deciding, TheEnergyChoosesOnlyWhenTheRulesSaySo) {
  Candidate& best = add(2, 5);
  add(4, -9, Origin::least_energy);
  rules.energy = EnergyDecides::if_doubtful;
  EXPECT_EQ(place(), 2);
  best.add_likelihood_ratio(-11);
  EXPECT_EQ(place(), 4);
  EXPECT_TRUE(decision().by_energy);
  rules.energy = EnergyDecides::for_doubtful_points;
  EXPECT_EQ(place(), 2);
  best.explained_by = Descent::points;
  EXPECT_EQ(place(), 4);
}

TEST_F(Deciding, ATestThatWasNotMeasuredCountsNoMoreThanAnyOutcomeOfIt) {
  for (double odds = -4; odds < 14; odds += 0.5) {
    for (const double other : {-20.0, odds - 3, odds, odds + 20}) {
      for (TestState Coverage::*test : {&Coverage::search, &Coverage::mirror}) {
        pool.clear();
        add(2, odds);
        coverage = {test == &Coverage::mirror};
        coverage.*test = TestState::not_measured;
        const Decision skipped = decision();
        EXPECT_TRUE(skipped.refusal == Refusal::none || skipped.refusal == Refusal::cut_short);
        // A search that finds a better pose has another winner.
        add(5, test == &Coverage::mirror ? other : std::min(other, odds)).mirrored =
            test == &Coverage::mirror;
        coverage = {true, TestState::done, TestState::done};
        EXPECT_LE(skipped.confidence, decision().confidence) << odds << ' ' << other;
      }
    }
  }
}

TEST_F(Deciding, ASearchMayStopExactlyWhenACutWouldLeaveItConverged) {
  int settled = 0;
  int trials = 0;
  for (const int minima : {1, 12, 100}) {
    for (double odds = -3; odds < 5; odds += 0.25, ++trials) {
      pool.clear();
      add(2, odds);
      for (int k = 1; k < minima; ++k) add(3 + k, -9);
      coverage.search = TestState::not_needed;
      const bool may_stop = decision().is_settled;
      coverage.search = TestState::not_measured;
      EXPECT_EQ(may_stop, decision().refusal == Refusal::none) << minima << ' ' << odds;
      settled += may_stop ? 1 : 0;
    }
  }
  EXPECT_TRUE(settled > 0 && settled < trials);
}

TEST_F(Deciding, TheReasonIsTheFirstThatApplies) {
  Candidate& only = add(2, 0);
  rules.min_confidence = 0.999;
  EXPECT_EQ(decision().refusal, Refusal::min_confidence);
  rules.min_confidence = kDefaultMinConfidence;
  only.veto = "too few matches";
  EXPECT_EQ(decision().refusal, Refusal::veto);
  coverage.close_look = TestState::not_measured;
  EXPECT_EQ(decision().refusal, Refusal::cut_short);
}

}  // namespace
}  // namespace pcl_ia::test
