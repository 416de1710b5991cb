#pragma once

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/points/surface.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// How the final fit matches points and measures their distance.
struct FitPlan {
  /// With these, distances are from the target's planes, and far matches count for less. Without,
  /// they are between points that correspond one to one.
  const Surface* source_surface = nullptr;
  const Surface* target_surface = nullptr;
  /// The longest match.
  double gate = kInfinity;
  /// At most this share of the source is matched.
  double share = 1;
  /// If positive, the matches are instead the optimal assignment of this many on the whole clouds.
  int assigned = 0;
  /// How many of the least constrained directions must not move.
  int held = 0;
};

struct FinalFit {
  Pose pose;
  std::vector<Match> matches;
  double overlap = 0;
  int iterations = 0;
  /// Refinement::revise left too few matches to fit.
  bool starved = false;
};

/// Refines a pose at full resolution, within the model and the limits about the guess.
FinalFit fit_finally(const Scene& scene, const Pose& start, const FitPlan& plan,
                     const Refinement& hooks, Run& run);

}  // namespace pcl_ia
