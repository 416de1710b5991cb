#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// The centroid of the points in each occupied cube.
Points voxel_sample(const Points& points, double spacing);

/// The points of the cubes that are not far emptier than the well-filled ones.
Points dense_part(const Points& points, double spacing);

/// The spacing at which voxel_sample() gives about `count` points, or `finest` if that gives fewer.
double spacing_for(const Points& points, int count, double finest);

/// The points at these positions.
Points pick(const Points& points, const std::vector<int>& indices);

}  // namespace pcl_ia
