#pragma once

#include <pcl_ia_registration/judge/log_odds.h>
#include <pcl_ia_registration/judge/plan.h>
#include <pcl_ia_registration/points/bound_model.h>

namespace pcl_ia {

/// Differences of log odds. The first is what another sample of the same clouds may give. Within
/// the second, two poses fit about as well. Beyond the third, no flaw of the samples and no slide
/// along a corridor explains the difference.
constexpr double kSamplingError = 0.3;
constexpr double kClearlyBetter = 2;
constexpr double kFarBetter = 6;
/// Poses that a closer look cannot tell apart are left this far behind the best, to keep their
/// order.
constexpr double kHair = 1e-6;
/// The confidence that needs no second opinion.
constexpr double kSure = 0.99;

enum class Origin {
  guess,
  search,
  solver,
  least_energy,  ///< The solver's optimum as it is, with no descent.
  unmoved,       ///< The guess as it is, with no evidence. Each reading starts with it.
};

struct Start {
  Pose pose;
  Descent descent = Descent::surface;
  Origin origin = Origin::search;
  /// How far it may be from its minimum.
  double initial_error = 0;
};

class Reading;

/// A pose under one reading of the clouds, with its evidence.
struct Candidate {
  Placement placement;
  const Reading* reading = nullptr;
  /// The descent that led here, and the one that explains the pose best.
  Descent descent = Descent::surface;
  Descent explained_by = Descent::surface;
  Origin origin = Origin::search;
  Evidence evidence{};
  /// By that evidence and the prior, which know nothing of other candidates.
  double log_odds = kNoSupport;
  /// In radii of the part.
  double distance_from_guess = kInfinity;
  /// How many proposals ended here.
  int arrivals = 1;
  /// As in the reading's Interpretation.
  bool mirrored = false;
  bool of_outlines = false;
  /// The user's limit that rules it out, if one does. It is kept to tell the user so.
  const char* broken_limit = nullptr;
  /// Why it must not converge whatever its odds, if the final fit has found a reason.
  std::string veto{};
  /// Where copies are taken in turn: the turn of the first that excludes it.
  int excluded_in_turn = std::numeric_limits<int>::max();
  /// Its place in the pool.
  int id = -1;

  const Pose& pose() const { return placement.pose; }
  bool is_supported() const { return log_odds > kNoSupport; }
  bool is_allowed_by(const Rules& rules) const {
    return broken_limit == nullptr && (!mirrored || rules.allows_mirror);
  }
  bool is_near_guess() const { return distance_from_guess < kNearGuess; }
  /// The log odds without the prior for being near the guess.
  double support() const { return log_odds - log_odds_of(OddsTerm::prior, evidence); }

  void add_likelihood_ratio(double log_ratio) {
    double& sum = evidence[Measure::likelihood_ratio];
    sum = log_ratio + (std::isnan(sum) ? 0 : sum);
    log_odds += is_supported() ? log_ratio : 0;
  }
};

}  // namespace pcl_ia
