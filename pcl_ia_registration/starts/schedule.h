#pragma once

// Which search is worth running next, and when to stop.

#include <pcl_ia_registration/judge/ranking.h>

namespace pcl_ia {

/// Admits every descent that can tell anything, for poses that come from the solver or from given
/// pairs.
void admit_all(HypothesisSet& hypotheses);

/// The kind of search to run after those `done`, if any.
std::optional<Descent> next_search(const HypothesisSet& hypotheses,
                                   const std::vector<Descent>& done);

/// At these log odds, more searching is unlikely to change the answer.
bool is_sure(const Scene& scene, double log_odds);
bool is_settled(const HypothesisSet& hypotheses);

}  // namespace pcl_ia
