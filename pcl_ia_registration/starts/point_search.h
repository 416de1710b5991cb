#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Proposes poses for clouds whose points correspond one to one, among any amount of clutter. If
/// they are smooth, near misses along their curves are no surprise, and the search is brief.
void search_by_points(HypothesisSet& hypotheses);

}  // namespace pcl_ia
