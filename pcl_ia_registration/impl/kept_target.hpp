#pragma once

#include <pcl_ia_registration/align.h>

#include <pcl/point_cloud.h>

#include <algorithm>
#include <cstring>

namespace pcl_ia::detail {

/// Precondition: x, y and z are adjacent floats, as PCL_ADD_POINT4D makes them.
template <typename Point>
PointView view_of(const pcl::PointCloud<Point>& cloud) {
  static_assert(sizeof(Point) % sizeof(float) == 0);
  return {cloud.empty() ? nullptr : &cloud[0].x, nullptr, cloud.size(),
          sizeof(Point) / sizeof(float)};
}

/// The target as it was last aligned to, prepared. Callers edit and grow their maps in place, so
/// only the points themselves can tell whether it is still the same.
template <typename Point>
class KeptTarget {
 public:
  using CloudPtr = typename pcl::PointCloud<Point>::ConstPtr;

  /// Returns whether the points have changed. The copy is then overwritten in place, since fresh
  /// memory for a growing map would cost more than the alignment.
  bool update(const pcl::PointCloud<Point>& target) {
    if (prepared_ && has_same_points(target)) return false;
    prepared_.reset();
    if (target.size() > copy_->points.capacity() && !copy_->empty()) {
      copy_->clear();
      copy_->reserve(target.size() + target.size() / 2);
    }
    *copy_ = target;
    prepared_.emplace(view_of(*copy_), copy_);
    return true;
  }

  /// Precondition of both: update() was called.
  CloudPtr copy() const { return copy_; }
  const PreparedCloud& prepared() const { return *prepared_; }

 private:
  /// By their bits, so that NaN equals itself.
  bool has_same_points(const pcl::PointCloud<Point>& target) const {
    return std::equal(target.begin(), target.end(), copy_->begin(), copy_->end(),
                      [](const Point& a, const Point& b) {
                        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
                        return std::memcmp(&a.x, &b.x, 3 * sizeof(float)) == 0;
                      });
  }

  typename pcl::PointCloud<Point>::Ptr copy_ = pcl::make_shared<pcl::PointCloud<Point>>();
  std::optional<PreparedCloud> prepared_;
};

}  // namespace pcl_ia::detail
