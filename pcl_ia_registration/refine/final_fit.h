#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// How the final fit matches points and measures their distance.
struct FitPlan {
  /// Distances are from the whole's planes, and far matches count for less. Else they are between
  /// points that correspond one to one.
  bool on_planes = false;
  /// The longest match.
  double gate = kInfinity;
  /// If set, it gives the matches: from the moved points of the part's Cloud::whole() to the
  /// whole's.
  std::function<Matching(const Points& moved)> assign;
  /// How many of the least constrained directions are free, and how many must not move.
  int free_directions = 0;
  int held = 0;
};

struct FinalFit {
  Placement placement;
  /// In the user's terms, by increasing source.
  std::vector<Match> matches;
  double overlap = 0;
  int iterations = 0;
  /// If the caller's settings left too few matches to fit: which, in words.
  const char* starved = nullptr;
  Information information = Information::Zero();
};

/// Refines a placement at full resolution, within the model and the limits about the guess.
FinalFit fit_finally(const Scene& scene, const Samples& samples, const Placement& start,
                     const FitPlan& plan, Run& run);

}  // namespace pcl_ia
