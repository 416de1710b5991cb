#pragma once

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/support/geometry.h>

#include <optional>

namespace pcl_ia {

/// Points with their positions in the user's cloud, which increase.
struct IndexedPoints {
  Points points;
  std::vector<std::size_t> original;
};

/// A user's cloud made fit for work: finite, and as frame (point - centre) / unit.
struct Cloud {
  /// Without repeats, and thinned at random if the input is huge.
  IndexedPoints distinct;
  /// Every valid point, repeats too. Empty above kLargestWholeCloud.
  IndexedPoints whole;
  std::size_t valid = 0;

  /// These are in the user's coordinates.
  Vector3 centre = Vector3::Zero();
  Matrix3 frame = Matrix3::Identity();
  /// How far a tilted cloud's plane lies from the centre, along the frame's z.
  double depth = 0;
  double unit = 1;
  Vector3 centroid = Vector3::Zero();
  /// The root mean square distance from the centre, stray points aside.
  double radius = 0;
  /// The rounding that the coordinates have been through.
  double resolution = 0;
  /// The normal of the plane that holds all points, if one does. Exactly +z if they share one z.
  std::optional<Vector3> plane;

  const Points& points() const { return distinct.points; }
  Vector3 to_working(const Vector3& point) const { return frame * (point - centre) / unit; }
};

constexpr std::size_t kLargestWholeCloud = 2000;

/// Centres the valid points, with unit 1. `planar` drops z. Throws InvalidInput, naming the cloud
/// as `name`, if fewer than `fewest` are valid or all coincide.
Cloud read_cloud(const PointView& view, const char* name, bool planar, int fewest);

/// Applies the frame and the unit; `planar` then drops z.
void normalise(Cloud& cloud, double unit, bool planar);

/// Precondition: the cloud is normalised.
bool is_collinear(const Cloud& cloud);

}  // namespace pcl_ia
