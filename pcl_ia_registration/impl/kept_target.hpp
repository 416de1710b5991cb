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

  void update(const pcl::PointCloud<Point>& target) {
    if (copy_ && has_same_points(target)) return;
    const CloudPtr copy = pcl::make_shared<pcl::PointCloud<Point>>(target);
    prepared_ =
        prepared_ ? prepared_->updated(view_of(*copy), copy) : PreparedCloud(view_of(*copy), copy);
    copy_ = copy;
  }

  /// Precondition of both: update() was called.
  const CloudPtr& copy() const { return copy_; }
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

  CloudPtr copy_;
  std::optional<PreparedCloud> prepared_;
};

}  // namespace pcl_ia::detail
