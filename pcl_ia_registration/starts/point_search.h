#pragma once

#include <pcl_ia_registration/points/surface_pair.h>
#include <pcl_ia_registration/starts/search.h>

namespace pcl_ia {

/// Scans this dense seldom share their very points. The search then tries only the guess and the
/// moments, which is enough for a copy.
bool are_dense_surfaces(const Scene& scene, const SurfacePair& surfaces);

/// The search for clouds whose points correspond one to one, among any amount of clutter. If they
/// are smooth, near misses along their curves are no surprise, and the search is brief.
std::unique_ptr<Search> make_point_search(const Scene& scene, const SurfacePair& surfaces,
                                          Run& run);

}  // namespace pcl_ia
