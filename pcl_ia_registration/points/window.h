#pragma once

// Near a guess, an alignment needs only some of a large cloud's points. Its cost then follows the
// scan, and not how many points have piled up in the map.

#include <pcl_ia_registration/points/survey.h>

namespace pcl_ia {

/// Which points to take. It is rounded coarsely, so that the next scan is likely to ask for the
/// same.
struct Window {
  /// A cube in the user's coordinates. A planar window ignores z.
  Vector3 centre = Vector3::Zero();
  double half_side = kInfinity;
  bool planar = false;
  /// About so many of its points are looked at, evenly through the list.
  std::size_t most = 0;
  /// If positive, only the first of them in each voxel is taken.
  double voxel = 0;

  bool operator==(const Window& other) const {
    return centre == other.centre && half_side == other.half_side && planar == other.planar &&
           most == other.most && voxel == other.voxel;
  }
};

/// Smaller clouds are quick to prepare whole.
constexpr std::size_t kFewestForAWindow = 50000;

/// An even share of a large scan.
Window window_on_scan();
/// All of a map that a scan can touch within a radius of its guess, about as densely as the scan.
Window window_around(const Survey& scan, const Pose& guess);

/// The positions of the window's points, in order. A window that would hold hardly any is widened.
Positions positions_in(const PointView& view, Window window);

}  // namespace pcl_ia
