#pragma once

#include <pcl_ia_registration/points/scene.h>

namespace pcl_ia {

/// Two point sets, all of whose pairs the concave solver works on.
struct SolverSets {
  /// Without original positions if sampled.
  IndexedPoints part;
  IndexedPoints whole;
  bool sampled = false;
  /// The distance between neighbours of the whole's set.
  double spacing = 0;

  int most_matches() const { return std::min(size_of(part.points), size_of(whole.points)); }
};

/// The whole clouds if they are small, else even samples that owe nothing to any pose.
SolverSets solver_sets(const Scene& scene);

/// The user's n_p, scaled to a set of `size` points of the part; 0 if the user gave none.
int requested_matches(const Scene& scene, int size, int most);

/// How many of the moved points have a point of the whole's set to themselves within `gate`.
int matches_within(const SolverSets& sets, const Points& moved, double gate);

}  // namespace pcl_ia
