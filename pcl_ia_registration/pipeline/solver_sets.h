#pragma once

#include <pcl_ia_registration/points/scene.h>

namespace pcl_ia {

/// The two point sets that the concave solver works on.
struct SolverSets {
  Points source;
  Points target;
  bool sampled = false;
  /// The distance between neighbours of the target set.
  double spacing = 0;

  int most_matches() const { return std::min(size_of(source), size_of(target)); }
};

/// The whole clouds if they are small, else even samples that owe nothing to any pose.
SolverSets solver_sets(const Scene& scene, Workers& workers);

/// The user's n_p, scaled to the sets; 0 if the user gave none.
int requested_matches(const Scene& scene, const SolverSets& sets);

/// How many source points have a target point of their own within `gate`.
int matches_within(const SolverSets& sets, const Points& moved, double gate);

}  // namespace pcl_ia
