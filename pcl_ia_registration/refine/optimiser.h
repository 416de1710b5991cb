#pragma once

#include <pcl_ia_registration/refine/matcher.h>
#include <pcl_ia_registration/refine/noise.h>
#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {

/// The residuals of one kind, and their noise.
struct Term {
  Residuals residuals;
  Noise noise;
};

/// A placement with what was measured at it.
struct Estimate {
  Placement placement;
  /// How far it may be from the maximum of the likelihood: the length of the last step.
  double uncertainty = 0;
  Correspondences correspondences{};
  /// The geometry's, and then the colours' if the plan has them.
  std::vector<Term> terms{};
  /// How far it has moved since the correspondences were found.
  double drift = kInfinity;

  const Pose& pose() const { return placement.pose; }
  double noise() const { return terms.front().noise.deviation; }
};

/// Which residuals count, by their point and gradient in the whole's frame. If empty, all do.
using Region = std::function<bool(const Vector3f& point, const Vector3f& gradient)>;

/// Drops the residuals outside a region.
void restrict_to(const Region& region, Estimate& estimate);

/// Maximises the likelihood of a plan's residuals, on one subset of the query points. With built-in
/// models, any number of threads may use it.
class Optimiser {
 public:
  /// Takes at most `most` query points. All arguments but the plan must outlive this.
  Optimiser(const Scene& scene, const Samples& samples, FitPlan plan, const Pose& start, int most,
            Workers& workers);
  Optimiser(const Optimiser&) = delete;
  Optimiser& operator=(const Optimiser&) = delete;

  const Scene& scene() const { return scene_; }
  const FitPlan& plan() const { return plan_; }
  const Matcher& matcher() const { return matcher_; }
  const Spread& spread() const { return samples_.spread(); }
  Workers& workers() const { return workers_; }

  /// Finds the correspondences anew, unless the estimate has moved too little to change them.
  void match(Estimate& estimate) const;
  /// Matches, and then measure().
  Estimate estimate_at(const Pose& pose) const;
  /// Sets the residuals of the estimate's correspondences, and estimates their noise.
  void measure(Estimate& estimate, const Region& region = {}) const;
  void estimate_noise(Estimate& estimate) const;

  /// The normal equations of the measured residuals, in units of the geometry's variance.
  PlaneFit linearise(const Estimate& estimate) const;
  /// The same apart for each cube of this side that holds residuals.
  std::vector<PlaneFit> linearise_by_patch(const Estimate& estimate, double side) const;
  /// The next placement from a measured estimate. It does not move along the held directions.
  Placement next(const Estimate& estimate, const Directions& held) const;
  /// Moves a measured estimate, its correspondences and its linearised residuals. False, and
  /// nothing moves, if the placement is not finite or breaks a limit.
  bool move(Estimate& estimate, const Placement& placement) const;
  /// Its last step was too far below the noise to change anything that the data can tell.
  bool is_settled(const Estimate& estimate) const;

  /// Matches, measures and steps until it settles, or `most_steps` times.
  Estimate descend(const Pose& start, double uncertainty, const Directions& held, int most_steps,
                   const Region& region = {}) const;

 private:
  /// Each residual's weight in the normal equations.
  Lanes weights_of(const Estimate& estimate, const Term& term, const ResidualBlock& block) const;

  const Scene& scene_;
  const Samples& samples_;
  FitPlan plan_;
  Workers& workers_;
  Matcher matcher_;
};

}  // namespace pcl_ia
