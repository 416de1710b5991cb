#pragma once

#include <pcl_ia_registration/points/surfel.h>

namespace pcl_ia {

/// The share of the surfels that lie on none of their three fullest planes. Any corner of any room
/// has three. 0 if there are no surfels.
double share_beyond_planes(Surfels surfels, double spacing);

}  // namespace pcl_ia
