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

/// A search of all of the whole takes much longer than a look around the guess.
bool is_search_costly(const HypothesisSet& hypotheses);
/// Whether the doubt that is left about the guess's minimum is worth the cost of that search.
bool is_search_worth_it(const HypothesisSet& hypotheses);

/// At these log odds, more searching is unlikely to change the answer.
bool is_sure(const Scene& scene, double log_odds);
bool is_settled(const HypothesisSet& hypotheses);

}  // namespace pcl_ia
