#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Where starts come from: the guess, the searches, or both.
enum class Reach { guess, elsewhere, everywhere };

/// Descends from the guess and, as far as Options::search asks, from everywhere.
void propose(HypothesisSet& hypotheses);

/// The part of that which descends on surfaces. Precondition: that is admitted.
void search_surfaces(HypothesisSet& hypotheses, Reach reach);

/// Reports progress. True while a search should go on.
bool goes_on(const HypothesisSet& hypotheses);

}  // namespace pcl_ia
