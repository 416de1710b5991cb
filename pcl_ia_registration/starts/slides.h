#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// A floor and a wall fix all of a pose but where it lies along them, and outvote the little that
/// does. This slides the best poses so far along their loosest direction.
void search_by_sliding(HypothesisSet& hypotheses);

}  // namespace pcl_ia
