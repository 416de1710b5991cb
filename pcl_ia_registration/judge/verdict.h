#pragma once

#include <pcl_ia_registration/judge/ranking.h>
#include <pcl_ia_registration/refine/final_fit.h>

namespace pcl_ia {

struct Verdict {
  /// Why the answer is not converged; empty if it is.
  std::string refusal;
  /// A rival fits about as well, or a direction is free.
  bool ambiguous = false;
};

Verdict verdict_on(const Trial& trial, const Ranking& ranking, const FinalFit& fit);

/// Where the final fit has gone back to the guess's minimum, makes that the winner.
void follow(const Trial& trial, const FinalFit& fit, Ranking& ranking);

/// Of two readings of the same clouds, whether the later has clearly won.
bool supersedes(const Ranking& later, const Ranking& earlier);

/// Whether a candidate that came after the ranking has clearly beaten its winner.
bool is_overturned(const Trial& trial, const Ranking& ranking);

/// How to refine the winner.
FitPlan plan_for(const Trial& trial, const Ranking& ranking);

/// On small sets the least energy can be a collapsed source or floor on floor, so the evidence
/// usually ranks. The energy does where it is all there is, or is what the user asked to have
/// proved.
bool energy_decides(const Trial& trial, const Ranking& ranking);

}  // namespace pcl_ia
