#pragma once

#include <pcl_ia_registration/points/tile.h>

namespace pcl_ia {

/// One surfel for each cube of `spacing`, in random order, so that any prefix is even too. Each is
/// the mean of the patch nearest its cube's centroid, so creases are not rounded off.
Surfels coarse_sample(const std::vector<const Tile*>& tiles, float spacing, Workers& workers);

}  // namespace pcl_ia
