#pragma once

#include <pcl_ia_registration/points/scene.h>

namespace pcl_ia {

/// One of Options::pairs, in working coordinates.
struct GivenPair {
  Vector3 part;
  Vector3 whole;
  /// The points' positions in the user's clouds.
  int part_index = 0;
  int whole_index = 0;
  /// Numbers that points of a cloud share if they coincide.
  int part_place = 0;
  int whole_place = 0;
};

/// Each distinct pair once, by increasing part_index, less those with an invalid point. Throws
/// InvalidInput if an index is out of range, or too few are left. Precondition: there are pairs.
std::vector<GivenPair> given_pairs(const Scene& scene);

/// The points of the whole at which they end, by whole_place.
Points ends_of(const std::vector<GivenPair>& pairs);

}  // namespace pcl_ia
