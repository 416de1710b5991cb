#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace pcl_ia {

/// What can be measured of a pose. None has a unit. Shares, ratios and counts are logs.
enum class Measure {
  // Points that may correspond one to one.
  coincidence,    ///< s / (s + t), for their surprise s and the log t of the poses tried.
  matched_share,  ///< Of the smaller cloud.

  // The part's points against the whole's, at full resolution.
  proximity,  ///< The inverse of their mean squared distance, which is capped.
  contrast,   ///< How much nearer they lie than the same points do when they are displaced.

  // Surfaces, or curves in the plane.
  overlap,        ///< The share of the part that agrees with the whole.
  overlap_count,  ///< The same in surfels.
  inlier_share,   ///< The share of those that agree within the noise.
  constraint,   ///< The least eigenvalue of the information matrix, as in PlaneFit::constraints().
  relief,       ///< The share of them that lie on none of their three fullest planes.
  offset,       ///< For each that agrees, those that lie over the other surface but off it.
  crossing,     ///< Likewise, those that cross it.
  back_facing,  ///< Those that the two sensors would have seen from opposite sides.
  free_space,   ///< Those that lie where a sensor saw through.
  texture_mismatch,  ///< Those that lay a smooth patch on a rough one.
  normal_error,      ///< The mean squared sine between the normals that agree.
  freedom,           ///< How many directions are free, if any is.
  scatter,           ///< The share of points that fill space, over how many a surfel averages.

  // A closed model in one view of a scene.
  visible_share,     ///< The share of the model that was seen.
  visible_count,     ///< The same in the scene's surfels.
  past_outline,      ///< For each of those, the scene's surfels that run past the model's outline.
  model_free_space,  ///< Likewise, the model's where the sensor saw through.
  deep_free_space,   ///< Likewise, those that no flaw of the sensor at an edge explains.

  // The prior.
  nearness,  ///< The part's radius over the distance from the guess, if that is less.
  places,    ///< The whole's size over the part's, unless the pose is near the guess.

  // The winner of a search.
  lead,              ///< Its log odds less those of the best pose elsewhere.
  lead_over_chance,  ///< Less those of the third best, which shows what chance reaches here.
  arrivals,          ///< How many proposals ended at it.
  mirror_lead,       ///< By how much the log odds of the part's mirror image are higher.

  // The final fit to surfaces.
  fit_inliers,   ///< The share of the query points that lie on the other cloud within the noise.
  fit_noise,     ///< The deviation of the residuals, in spacings of the sample.
  fit_excess,    ///< The same over the roughness of the clouds themselves.
  fit_conflict,  ///< What a scene holds against a model, over fit_noise: a clean one excuses
                 ///< little.

  /// Of colours, or of a second look at full resolution. It is in log odds already.
  likelihood_ratio,
};
constexpr int kMeasures = static_cast<int>(Measure::likelihood_ratio) + 1;

/// The value of a measurement that does not apply.
constexpr double kUnmeasured = std::numeric_limits<double>::quiet_NaN();

/// The measurements of one pose.
class Evidence {
 public:
  Evidence() { values_.fill(kUnmeasured); }

  double operator[](Measure measure) const { return values_[static_cast<int>(measure)]; }
  double& operator[](Measure measure) { return values_[static_cast<int>(measure)]; }
  bool has(Measure measure) const { return !std::isnan((*this)[measure]); }

  /// In how many directions the samples' surfaces leave the pose free.
  int free_directions() const {
    return has(Measure::freedom) ? static_cast<int>((*this)[Measure::freedom]) : 0;
  }

  /// The clouds are curves in the plane; they are dense surfaces.
  bool is_planar = false;
  bool is_dense = false;

 private:
  std::array<double, kMeasures> values_{};
};

/// The log of a share or a ratio. Below this floor it tells of little but noise.
inline double log_share(double share) {
  constexpr double kFloor = 0.002;
  return std::log(std::max(share, 0.0) + kFloor);
}

}  // namespace pcl_ia
