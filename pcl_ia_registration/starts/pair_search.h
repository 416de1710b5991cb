#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Proposes poses from the fewest given pairs that fix one. Precondition: Descent::points is
/// admitted.
void search_given_pairs(Searcher& searcher);

}  // namespace pcl_ia
