#pragma once

#include <pcl_ia_registration/points/surface.h>

#include <cstdint>

namespace pcl_ia {

/// Rows: the normal, then two tangents. The last is as near to +z as it can be.
Matrix3 frame_of(const Vector3& normal);

/// The same frame with the normal reversed, which is a half turn about the last row.
inline Matrix3 reversed(const Matrix3& frame) {
  return Vector3(-1, -1, 1).asDiagonal() * frame;
}

/// What a rigid motion leaves unchanged of a pair, in bins, and what it does not: the partner's
/// bearing about the first surfel's normal, in 256ths of a turn.
struct PairFeature {
  std::uint16_t bucket;
  std::uint8_t bearing;
};

/// Surfels laid out for computing many features at once.
class PairFeatures {
 public:
  static constexpr int kLongestReach = 40;
  static constexpr int kBuckets = kLongestReach * 15 * 75;

  explicit PairFeatures(const Surfels& surfels);

  /// Appends the features of the pairs from `origin` to each surfel within `reach` spacings. Pairs
  /// in one plane are left out: they are the commonest and say the least.
  void append(const Vector3& origin, const Matrix3& frame, double spacing, int reach,
              std::vector<PairFeature>& features) const;

 private:
  /// Columns: x, y, z and the normal.
  Eigen::Matrix<float, Eigen::Dynamic, 6> surfels_;
};

}  // namespace pcl_ia
