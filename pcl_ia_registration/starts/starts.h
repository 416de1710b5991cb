#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Descends from the guess and, as far as the plan asks, from everywhere.
void propose(Searcher searcher);

}  // namespace pcl_ia
