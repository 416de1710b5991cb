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

}  // namespace pcl_ia
