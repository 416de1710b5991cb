#pragma once

#include <pcl_ia_registration/judge/ranking.h>

namespace pcl_ia {

/// Ends the set's search after a few rounds, which is enough to find a pose that fits well.
void keep_search_brief(HypothesisSet& hypotheses);

/// Whether Options::allow_mirror calls for a search of the other hand, after this one.
bool is_other_hand_wanted(const HypothesisSet& hypotheses);

/// Whether the other hand's winner beats that of the guess's own by more than a symmetry would.
bool is_better_hand(const Ranking& other, const Ranking& own);

/// Rooms and animals are nearly symmetric, so a cloud from a left-handed frame has poses that fit
/// well and are wrong. This adds Measure::mirror_lead to the ranking's evidence: by `other_hand` if
/// that was searched; else, if the winner is in doubt, by a brief search with the part's mirror
/// image.
void compare_with_mirror_image(const HypothesisSet& hypotheses, const HypothesisSet* other_hand,
                               Ranking& ranking);

}  // namespace pcl_ia
