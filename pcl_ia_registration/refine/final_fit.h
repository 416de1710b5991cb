#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/refine/fit_plan.h>
#include <pcl_ia_registration/refine/noise.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

struct FinalFit {
  Placement placement;
  /// In the user's terms, by increasing source.
  std::vector<Match> matches{};
  double overlap = 0;
  int iterations = 0;
  /// If the caller's settings left too few matches to fit: which, in words.
  const char* starved = nullptr;
  Information information = Information::Zero();
  /// As the plan's residuals do; and the longest match that was allowed.
  bool pairs_points = false;
  double gate = 0;
  Noise noise{};
  /// The share of the query cloud that lies on the other's surface within the noise.
  double inlier_share = 0;
  /// As in Result, but in working units.
  double surface_rmse = 0;
  double uncertainty = 0;
  /// In how many directions the data say no more than noise would.
  int free_directions = 0;
  /// The other face of a thin wall fits about as well.
  bool is_tied = false;
};

/// Refines a placement at full resolution, within the model and the limits about the guess.
FinalFit fit_finally(const Scene& scene, const Samples& samples, const Placement& start,
                     const FitPlan& plan, const Refinement& hooks, Run& run);

}  // namespace pcl_ia
