#pragma once

#include <pcl_ia_registration/points/cloud.h>
#include <pcl_ia_registration/splitting/kernels.h>

namespace pcl_ia {

/// The distance from each voxel of a cloud's box to the nearest occupied voxel.
class DistanceGrid {
 public:
  /// Voxels are as fine as `finest`, unless there would be more than `most_voxels`.
  DistanceGrid(const Cloud& cloud, double finest, double most_voxels, Workers& workers);

  /// Grid coordinates are (point - origin) / voxel, and whole numbers at the voxels' centres.
  const Vector3& origin() const { return origin_; }
  double voxel() const { return voxel_; }
  /// In voxels: the most by which a look-up exceeds the true distance to the cloud.
  float error() const;
  GridArrays arrays() const;

 private:
  Vector3 origin_;
  double voxel_;
  Eigen::Array3i size_;
  /// A byte for each voxel, x fastest, in words so that they can be gathered.
  std::vector<std::uint32_t> words_;
};

}  // namespace pcl_ia
