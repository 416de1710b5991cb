#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// The centroid of the points in each occupied cube, and how many they are.
struct Voxels {
  Points centroids;
  std::vector<int> counts;
};

Voxels voxel_sample(const Points& points, double spacing);

/// The spacing at which voxel_sample() gives about `count` points, or `finest` if that gives fewer.
double spacing_for(const Points& points, int count, double finest);

/// The points at these positions.
Points pick(const Points& points, const std::vector<int>& indices);

}  // namespace pcl_ia
