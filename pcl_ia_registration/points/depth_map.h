#pragma once

#include <pcl_ia_registration/points/surfel.h>

namespace pcl_ia {

/// Where a block of points falls on a depth map, and how far they are from its viewpoint.
struct Sighting {
  int count;
  std::int32_t pixels[kPointBlock];
  float ranges[kPointBlock];
};

/// The distance to the nearest point in each direction from a viewpoint.
class DepthMap {
 public:
  /// The map faces `sample`, some of the points, and a pixel is about `pixel` across at their
  /// typical distance.
  DepthMap(const Vector3& viewpoint, const Points& sample, double pixel);

  /// The width of a pixel, in radians.
  float pixel_angle() const { return 1 / scale_; }
  /// How many edges lie between a seen pixel and an unseen one, for each seen pixel.
  double raggedness() const;

  /// Calls `visit` with each block of the surfels under a pose.
  template <typename Visit>
  void look_at(const SurfelColumns& surfels, const Pose& pose, const Visit& visit) const {
    const PlainPose to_viewpoint = plain({axes_ * pose.linear, axes_ * (pose.shift - viewpoint_)});
    alignas(64) float rays[3][kPointBlock];
    Sighting seen;
    for (int first = 0; first < surfels.size; first += kPointBlock) {
      seen.count = std::min(kPointBlock, surfels.size - first);
      surfels.move_points(to_viewpoint, first, seen.count, rays);
      point_kernels().project(rays, seen.count, scale_, side_, seen.pixels, seen.ranges);
      visit(seen);
    }
  }

  void draw(const Sighting& seen) {
    for (int k = 0; k < seen.count; ++k)
      depths_[seen.pixels[k]] = std::min(std::abs(depths_[seen.pixels[k]]), seen.ranges[k]);
    depths_.back() = -kFar;
  }

  /// Hugely negative where nothing was seen.
  float depth(int pixel) const { return depths_[pixel]; }
  /// The least that was seen at a pixel or next to it.
  float depth_around(int pixel) const {
    float least = kFar;
    for (const int row : {pixel - side_, pixel, pixel + side_}) {
      for (int k = std::max(0, row - 1); k <= std::min(row + 1, side_ * side_); ++k)
        least = std::min(least, std::abs(depths_[k]));
    }
    return least;
  }

 private:
  static constexpr float kFar = 1e18F;

  Vector3 viewpoint_;
  /// Rows; the last is the direction of view.
  Matrix3 axes_;
  float scale_;
  int side_;
  /// The last is for all directions outside the map.
  std::vector<float> depths_;
};

}  // namespace pcl_ia
