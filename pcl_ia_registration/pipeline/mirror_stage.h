#pragma once

#include <pcl_ia_registration/judge/ranking.h>

namespace pcl_ia {

/// Rooms and animals are nearly symmetric, so a cloud from a left-handed frame has poses that fit
/// well and are wrong. If the winner is in doubt, this searches briefly with the part's mirror
/// image, and adds Measure::mirror_lead to the ranking's evidence.
void compare_with_mirror_image(const HypothesisSet& hypotheses, Ranking& ranking);

}  // namespace pcl_ia
