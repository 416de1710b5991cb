#pragma once

#include <pcl_ia_registration/starts/search.h>

namespace pcl_ia {

/// The search for clouds whose points correspond one to one, among any amount of clutter. If they
/// are `smooth`, near misses along their curves are no surprise, and the search is brief.
std::unique_ptr<Search> make_point_search(const Scene& scene, bool smooth, Run& run);

}  // namespace pcl_ia
