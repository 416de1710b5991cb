#pragma once

#include <pcl_ia_registration/refine/optimiser.h>

namespace pcl_ia {

/// A pose, and what the data say of the directions that the samples leave free.
struct WeakFit {
  Pose pose;
  /// Those in which the data say no more than noise would.
  Directions free{};
  /// The others, each with the share of the linearised curvature that the likelihood really has.
  /// The rest of it is the noise of the normals.
  std::vector<std::pair<Direction, double>> weak{};
};

/// Slides the part from `start` along each of the doubtful directions, weakest last. One is fixed
/// if the likelihood has a peak, and the pose goes there. Along the others it stays, or goes
/// back to the guess if that is near.
WeakFit fit_weak_directions(const Optimiser& optimiser, const Pose& start,
                            const Directions& doubtful);

}  // namespace pcl_ia
