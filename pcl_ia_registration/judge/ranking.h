#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Where a set of hypotheses stands.
struct Ranking {
  /// The winner and its nearest rivals: distinct minima within the user's limits. If there are
  /// none, it holds the guess as it is.
  std::vector<Candidate> order;
  /// The descent that suits the winner.
  Descent descent = Descent::surface;
  /// The winner's evidence with what the search adds to it, and the log odds by that.
  Evidence evidence;
  double log_odds = kNoSupport;
  /// The log odds that convince: the default bar, or the user's if that is higher.
  double bar = 0;
  /// The best candidate that a limit rules out.
  std::optional<Candidate> barred;
  /// The best pose is second, since fall_back_to_guess() has passed it over.
  bool has_fallen_back = false;
  /// The best other copies of the part. They are no rivals, and so not in the order.
  std::vector<Candidate> copies;

  const Candidate& winner() const { return order.front(); }
  bool convinces() const { return log_odds >= bar; }
  /// By the data alone, a rival fits about as well as the winner.
  bool is_tied() const;
  /// Adds all of its candidates to a list, to be ranked again.
  void append_to(std::vector<Candidate>& list) const {
    list.insert(list.end(), copies.begin(), copies.end());
    list.insert(list.end(), order.begin(), order.end());
  }
};

/// Orders the candidates by their log odds.
Ranking rank(const HypothesisSet& hypotheses);

/// Takes these candidates, in their order, for the ranking's.
void rank_as(const HypothesisSet& hypotheses, const std::vector<Candidate>& sorted,
             Ranking& ranking);

/// Puts a candidate first that has won by other means than its log odds.
void overrule(const HypothesisSet& hypotheses, Ranking& ranking, const Candidate& winner);

/// Where the caller must not be handed the winner, puts the guess's minimum first, or the guess
/// itself. Returns whether it did. `allowance` is what the log odds may still gain.
bool fall_back_to_guess(const HypothesisSet& hypotheses, double allowance, Ranking& ranking);

/// The guess has won over a better pose that only slides from it. A search then says nothing of it.
bool is_held_at_guess(const HypothesisSet& hypotheses, const Ranking& ranking);

/// Whether two poses are the same minimum, as far as the ranking's descent can tell.
bool coincide(const HypothesisSet& hypotheses, const Ranking& ranking, const Pose& a,
              const Pose& b);

/// Whether the second pose puts the part elsewhere. One that lays it on itself shows a symmetry.
bool are_rivals(const HypothesisSet& hypotheses, const Pose& one, const Pose& other);

}  // namespace pcl_ia
