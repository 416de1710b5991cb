#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Proposes poses from the fewest given pairs that fix one. Precondition: Descent::points is
/// admitted.
void search_given_pairs(HypothesisSet& hypotheses);

}  // namespace pcl_ia
