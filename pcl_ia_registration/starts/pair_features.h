#pragma once

#include <pcl_ia_registration/points/point_tree.h>
#include <pcl_ia_registration/points/surfel.h>
#include <pcl_ia_registration/starts/vote_kernels.h>

namespace pcl_ia {

/// Rows: the normal, then two tangents. The last is as near to +z as it can be.
Matrix3 frame_of(const Vector3& normal);

/// The same frame with the normal reversed, which is a half turn about the last row.
inline Matrix3 reversed(const Matrix3& frame) {
  return Vector3(-1, -1, 1).asDiagonal() * frame;
}

/// Surfels laid out for computing many features at once.
class PairFeatures {
 public:
  /// Precondition: there is a surfel.
  explicit PairFeatures(const Surfels& surfels);

  /// Appends the features of the pairs from `origin` to each surfel within `reach` spacings; see
  /// VoteKernels::pair_features.
  void find(const Vector3& origin, const Matrix3& frame, double spacing, int reach,
            Buffer<std::uint32_t>& features) const;

 private:
  PointTree tree_;
  /// In the tree's order.
  SurfelColumns columns_;
};

}  // namespace pcl_ia
