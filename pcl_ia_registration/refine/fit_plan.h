#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/refine/noise.h>

namespace pcl_ia {

/// How the final fit matches points and measures their distance.
struct FitPlan {
  ResidualKindPtr geometry;
  /// Null unless the clouds' colours are to count too.
  ResidualKindPtr colour{};
  /// Beside colours, the geometry weighs no more than if its noise were this.
  double geometry_slack = 0;
  /// If positive, the query points are drawn evenly by area, at this spacing.
  double even_spacing = 0;
  /// The longest match.
  double gate = kInfinity;
  /// The user's limit on that, in working units; and whether matches must be mutual.
  double max_distance = kInfinity;
  bool reciprocal = false;
  /// If set, it gives the matches, from the part to the whole, by their positions in the user's
  /// clouds.
  std::function<Matching(const Placement& placement)> assign{};
  /// How many directions the samples leave free. The full data may fix some of them.
  int weak_directions = 0;
  /// Matches outlast a small step. A pose that creeps along a surface needs new ones for each.
  bool keeps_matches = false;
  /// The user's, in working units; 0 if it is to be estimated.
  double stated_noise = 0;
  /// The ε of the noise model.
  float outlier_density = kFewOutliers;
  /// Once the fit keeps to a part of the overlap: that part's noise, which the rest must not raise.
  double most_noise = kInfinity;
  /// The start is near the guess, and so goes back to it along free directions.
  bool is_near_guess = false;
  /// The target's, if it has one and there are weak directions.
  std::shared_ptr<const Silhouette> silhouette{};
};

}  // namespace pcl_ia
