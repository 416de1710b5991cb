#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Poses that fit alike differ by a symmetry, and symmetries form a group. This proposes the rest
/// of it: every turn about the axes that take the first pose to the others, and their products.
/// Precondition: Descent::surface is admitted.
void search_symmetries(Searcher& searcher, const std::vector<Pose>& alike);

}  // namespace pcl_ia
