#pragma once

#include <pcl_ia_registration/judge/pool.h>

namespace pcl_ia {

struct Answer {
  /// Its winner is the fitted pose.
  Decision decision;
  FinalFit fit;
  bool used_colours = false;
  /// The best pose was passed over for one at the guess.
  bool has_stayed = false;

  bool converges() const { return decision.refusal == Refusal::none; }
};

/// Fits a decision's winner and assesses it there. Unless it `refines`, the pose does not move.
using Fit = std::function<Answer(const Decision& decision, bool refines)>;

/// What is returned: the winner's fit, unless that would break a promise about the guess, the
/// limits or a local search. Then it is the best minimum near the guess, or the guess itself. At
/// most one fit refines, so the user's hooks have one turn.
Answer keep_promises(Pool& pool, const Decision& decision, const Fit& fit);

}  // namespace pcl_ia
