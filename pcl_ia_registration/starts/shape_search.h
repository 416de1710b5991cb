#pragma once

#include <pcl_ia_registration/points/surface_pair.h>
#include <pcl_ia_registration/starts/search.h>

namespace pcl_ia {

/// The search for clouds that sample surfaces, or curves in the plane, each in its own way.
std::unique_ptr<Search> make_shape_search(const Scene& scene, const SurfacePair& surfaces,
                                          Run& run);

}  // namespace pcl_ia
