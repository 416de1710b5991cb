#pragma once

#include <pcl_ia_registration/refine/optimiser.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// Past this many query points, the error of a pose between real scans is the scanner's own.
constexpr int kUsualQueries = 10000;

/// Where the last descent starts, and what it needs to know.
struct Approach {
  Placement placement;
  FitPlan plan;
  double uncertainty = 0;
  /// How many query points still improve the pose.
  int queries = kUsualQueries;
  /// How many directions are free, and which if that is known. See WeakFit.
  int free_directions = 0;
  Directions free{};
  std::vector<std::pair<Direction, double>> weak{};
  /// As in FinalFit.
  bool is_tied = false;
};

/// Descends on a few points at full resolution. Where that shows a reason, it also fits the poses
/// that a sample cannot tell apart, and takes the likeliest. If it is interrupted, the approach
/// has what was found so far. Precondition: the plan fits surfaces.
void take_second_look(const Scene& scene, const Samples& samples, Approach& approach, Run& run);

// Those fits.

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

struct PartialFit {
  Pose pose;
  /// Of the part that agrees.
  double noise;
};

/// Where part of the overlap has moved, one robust descent ends in a compromise. This fits halves
/// of the overlap, and returns the likeliest pose if it makes the noise far smaller.
std::optional<PartialFit> fit_unchanged_part(const Optimiser& optimiser, const Pose& pose,
                                             const Directions& held);

/// If the query points lie on a wall whose two faces are within the gate of each other: the
/// direction across it. A sample merges such faces.
Points across_thin_walls(const Optimiser& optimiser, const Estimate& estimate);

struct FaceFit {
  Pose pose;
  /// The other face fits about as well.
  bool is_tied = false;
};

/// Approaches the wall from either side, and takes the likelier fit. A mesh's face that looks away
/// from the scan's sensor is the less likely for it.
FaceFit fit_likelier_face(const Optimiser& optimiser, const Pose& start, const Vector3& across,
                          const Directions& held);

}  // namespace pcl_ia
