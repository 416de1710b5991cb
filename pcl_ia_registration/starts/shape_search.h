#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Proposes poses for clouds that sample surfaces, or curves in the plane, each in its own way.
void search_by_shape(Searcher& searcher);
/// The same, briefly, for poses within a radius of the guess.
void search_near_guess(Searcher& searcher);

}  // namespace pcl_ia
