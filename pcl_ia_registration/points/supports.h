#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// A plane that holds a large share of a cloud, as a table or a wall does.
struct Support {
  Vector3 point;
  Vector3 normal;
  /// Its points lie within this of the plane.
  double thickness;
  /// The root mean square distance of its points from their mean.
  double radius;

  double height(const Vector3& at) const { return normal.dot(at - point); }
};

/// The largest few, largest first. The points are a random sample of a cloud of radius 1.
std::vector<Support> supports_of(Points sample);

}  // namespace pcl_ia
