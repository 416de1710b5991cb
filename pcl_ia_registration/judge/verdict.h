#pragma once

#include <pcl_ia_registration/judge/ranking.h>
#include <pcl_ia_registration/refine/final_fit.h>

namespace pcl_ia {

struct Verdict {
  double confidence = 0;
  /// Why the answer is not converged; empty if it is.
  std::string refusal;
  /// A rival fits about as well, or a direction is free.
  bool ambiguous = false;
};

/// Adds what the final fit shows to the winner's evidence.
void measure_fit(const HypothesisSet& hypotheses, const FinalFit& fit, Ranking& ranking);

Verdict verdict_on(const HypothesisSet& hypotheses, const Ranking& ranking, const FinalFit& fit);

/// Of two readings of the same clouds, whether the later has clearly won.
bool supersedes(const Ranking& later, const Ranking& earlier);

}  // namespace pcl_ia
