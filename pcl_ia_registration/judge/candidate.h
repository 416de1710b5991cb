#pragma once

#include <pcl_ia_registration/judge/log_odds.h>
#include <pcl_ia_registration/points/bound_model.h>

namespace pcl_ia {

/// Differences of log odds. Within the first, two poses fit about as well. Beyond the second, no
/// flaw of the samples and no slide along a corridor explains the difference.
constexpr double kClearlyBetter = 2;
constexpr double kFarBetter = 6;

/// The confidence that needs no second opinion.
constexpr double kSure = 0.99;

enum class Origin { guess, search, solver };

/// How a start is taken to its minimum, and so which measurements apply.
enum class Descent { points, surface };

struct Start {
  Pose pose;
  Descent descent = Descent::surface;
  Origin origin = Origin::search;
  /// How far it may be from its minimum.
  double initial_error = 0;
};

/// A pose with its evidence and its origin.
struct Candidate {
  Placement placement;
  Descent descent = Descent::surface;
  Origin origin = Origin::search;
  Evidence evidence{};
  /// By that evidence, which knows nothing of other candidates.
  double log_odds = kNoSupport;
  /// How many proposals ended here.
  int arrivals = 1;
  /// The user's limit that rules it out, if one does. It is kept to tell the user so.
  const char* broken_limit = nullptr;

  const Pose& pose() const { return placement.pose; }
  bool is_supported() const { return log_odds > kNoSupport; }
  /// The log odds without the prior for being near the guess.
  double support() const { return log_odds - log_odds_of(OddsTerm::prior, evidence, false); }

  void add_likelihood_ratio(double log_ratio) {
    double& sum = evidence[Measure::likelihood_ratio];
    sum = log_ratio + (std::isnan(sum) ? 0 : sum);
    log_odds += is_supported() ? log_ratio : 0;
  }

  /// It gains no more over a pose that was held than sliding along a free direction may. Sliding
  /// gains overlap; and between dense scans any amount, by laying their rings on each other.
  bool only_slides_from(const Candidate& held, bool are_dense) const {
    return evidence.free_directions() > 0 &&
           evidence.free_directions() <= held.evidence.free_directions() &&
           (log_odds - held.log_odds <= kFarBetter || (are_dense && held.log_odds > 0));
  }
};

}  // namespace pcl_ia
