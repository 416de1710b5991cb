#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// The centroid of the points in each occupied cube.
Points voxel_sample(const Points& points, double spacing);

int count_voxels(const Points& points, double spacing);

/// If most occupied cubes are far emptier than the well-filled ones, the points of the others.
Points dense_part(const Points& points, double spacing);

/// The spacing at which voxel_sample() gives about `count` points, or `finest` if that gives fewer.
double spacing_for(const Points& points, int count, double finest);

/// The points at these positions.
Points pick(const Points& points, const std::vector<int>& indices);

}  // namespace pcl_ia
