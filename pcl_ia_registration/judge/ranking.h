#pragma once

#include <pcl_ia_registration/judge/trial.h>

namespace pcl_ia {

/// Where a trial stands.
struct Ranking {
  /// The test that suits these clouds.
  Test test = Test::shape;
  /// The winner and its nearest rivals: distinct minima within the user's limits. If there are
  /// none, it holds the guess as it is.
  std::vector<Candidate> order;
  /// The log of the odds that the winner is right, once its rivals and the guess are allowed for.
  double odds = 0;
  /// The best candidate that a limit rules out.
  std::optional<Candidate> barred;

  const Candidate& winner() const { return order.front(); }
  const Evidence& evidence() const { return winner().by(test); }
  bool convinces() const { return odds >= 0; }
};

/// Chooses the test, and orders the candidates by it.
Ranking rank(const Trial& trial);

/// Puts a candidate first that has won by its energy.
void overrule(const Trial& trial, Ranking& ranking, const Candidate& winner);

/// Whether a pose gains no more over one that was held than sliding along a free direction may.
bool only_slides(const Evidence& slid, const Evidence& held);

bool is_clearly_better(const Evidence& one, const Evidence& other);

/// A rival fits about as well as the winner.
bool is_tied(const Ranking& ranking);

/// The descent that goes with the ranking's test.
Descent descent_for(const Ranking& ranking);

/// Whether two poses are the same minimum, as far as the ranking's test can tell.
bool coincide(const Trial& trial, const Ranking& ranking, const Pose& a, const Pose& b);

}  // namespace pcl_ia
