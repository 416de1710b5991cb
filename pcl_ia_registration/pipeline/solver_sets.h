#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/judge/reading.h>

namespace pcl_ia {

/// The two point sets that the concave solver works on.
struct SolverSets {
  /// Without original positions if sampled.
  IndexedPoints part;
  IndexedPoints whole;
  bool sampled = false;
  /// The distance between neighbours of the whole's set.
  double spacing = 0;

  /// The pairs that the user gave; empty if all are allowed.
  Network network{};
  int most_matches = std::min(size_of(part.points), size_of(whole.points));
  /// The sets' n_p over the clouds'.
  double share = 1;
};

/// The whole clouds or all given pairs if they are few, else even samples that owe nothing to any
/// pose. Throws InvalidInput.
SolverSets solver_sets(const Reading& reading);

/// The user's n_p, for sets that hold this share of the matches; 0 if the user gave none.
int requested_matches(const Scene& scene, double share, int most);

/// How many of the moved points have a point of the whole's set to themselves within `gate`.
int matches_within(const SolverSets& sets, const Points& moved, double gate);

}  // namespace pcl_ia
