#pragma once

#include <pcl_ia_registration/points/surface.h>

namespace pcl_ia {

/// The distance to the nearest point in each direction from an eye, on a cube map.
class DepthMap {
 public:
  /// A pixel is about `pixel` across at the points' typical distance.
  DepthMap(const Surfels& surfels, const Vector3& eye, double pixel);

  /// How far `point` is in front of what the eye sees in its direction; -∞ if it sees nothing.
  float clearance(const Vector3& point) const {
    const Eigen::Vector3f ray = point.cast<float>() - eye_;
    const float range = ray.norm();
    return range > 0 && range < kFar ? depths_[pixel_of(ray)] - range : -kFar;
  }

  /// The share of the map's own surfels that the eye could not have seen.
  double hidden_share() const { return hidden_share_; }

 private:
  static constexpr float kFar = 1e18F;

  int pixel_of(const Eigen::Vector3f& ray) const {
    const Eigen::Vector3f size = ray.cwiseAbs();
    const int axis = size.x() >= std::max(size.y(), size.z()) ? 0 : size.y() >= size.z() ? 1 : 2;
    const auto step = [&](float across) {
      const float slope = across / size[axis];
      const float angle = slope * (1.27F - 0.27F * slope * slope);  // atan, in eighths of a turn.
      return static_cast<int>((angle + 1) * 0.4999F * static_cast<float>(side_));
    };
    const int face = 2 * axis + (ray[axis] < 0 ? 1 : 0);
    return (face * side_ + step(ray[axis == 0 ? 1 : 0])) * side_ + step(ray[axis == 2 ? 1 : 2]);
  }

  Eigen::Vector3f eye_;
  int side_ = 0;
  std::vector<float> depths_;
  double hidden_share_ = 0;
};

/// The space that a scan saw through, in which the other cloud can have no points. The sensor's
/// position is not given, so it is taken to be where the scan hides least of itself. That leaves
/// open from which side a surface was seen, so there is one estimate for each side.
class FreeSpace {
 public:
  /// `coarse` is a sample of `surface` at `coarse_spacing`.
  FreeSpace(const Surface& surface, const Surfels& coarse, double coarse_spacing, bool planar);

  /// About how many of the surfels `pose` puts in free space, on the side kinder to it. 0 if no
  /// single position explains the scan.
  double intruders(const Surfels& surfels, const Pose& pose) const;

 private:
  double pixel_;
  std::vector<DepthMap> sides_;
};

}  // namespace pcl_ia
