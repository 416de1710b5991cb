#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

// The cheap rivals of the best pose, which no search is sure to meet. A large plain surface fits
// them as well, and only a small feature tells which is right.

/// Slides the part along its weakest directions, to where most of its features fit.
void start_from_slides(Searcher& searcher);

/// Turns the part half round, where that lays most of it on itself.
void start_from_half_turns(Searcher& searcher);

}  // namespace pcl_ia
