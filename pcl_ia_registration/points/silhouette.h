#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/points/cloud.h>

#include <memory>

namespace pcl_ia {

/// The outline of an object that was cut out of a depth picture. Where the camera looked and the
/// cloud has no point, the object is not. A shadow lies inside the outline, and nothing is known
/// beyond the edge of the view, so neither counts. All points are in working coordinates.
class Silhouette {
 public:
  /// Null unless a camera whose axes are the cloud's could have seen it from some way off.
  static std::shared_ptr<const Silhouette> of(const Cloud& cloud, const Sensor& sensor);

  Silhouette(const Points& points, const Vector3& viewpoint);

  /// From the outline to a point outside it, across the line of sight.
  std::optional<Vector3> overhang(const Vector3& point) const;

  /// A point is not outside if it is this near to one of the cloud.
  double least_overhang() const { return pitch_ * std::abs(viewpoint_[ahead_]); }

 private:
  /// Where the point's ray meets the plane at distance 1 ahead.
  Vector3 pixel_of(const Vector3& point) const;
  Points pixels_of(const Points& points) const;

  Vector3 viewpoint_;
  /// The axis along which the camera looks.
  int ahead_;
  PointTree pixels_;
  /// A picture is centred on that axis, so it reaches at least this far either way.
  Vector3 half_view_;
  /// The distance between neighbouring pixels.
  double pitch_ = 0;
};

}  // namespace pcl_ia
