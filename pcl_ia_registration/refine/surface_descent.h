#pragma once

#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {

/// Moves the part's coarse sample onto the whole's surface, by robust point-to-plane steps within
/// a narrowing gate. Any number of threads may use it.
class SurfaceDescent {
 public:
  /// Enough probes to steer a pose, though not to settle it.
  static constexpr int kSteeringProbes = 256;

  /// All arguments must outlive this.
  SurfaceDescent(const Scene& scene, const Samples& samples, const MotionModel& model)
      : scene_(scene), samples_(samples), model_(model) {}

  /// `initial_error` is how far off the start may be; if infinite, it begins as ICP does, with no
  /// gate. The `held` directions of least stiffness do not move.
  Pose descend(const Pose& start, double initial_error, int held = 0) const;

  /// A few cheap steps for a rough pose, onto the samples' whole or their overview. Returns the
  /// matches from which the next would be taken.
  PlaneFit approach(const Pose& start, const Surface& surface) const;

  /// A soft count of the first few probes that land near the surface, with no step taken.
  double glance(const Pose& pose) const;

 private:
  PlaneFit match(const Surface& surface, const Pose& pose, int count, double gate) const;
  void reach_further(const Surface& surface, double reach, Contacts& contacts) const;
  Pose settle(const Surface& surface, Pose pose, double first_gate, int held) const;
  Pose pull_in(Pose pose) const;

  const Scene& scene_;
  const Samples& samples_;
  const MotionModel& model_;
};

}  // namespace pcl_ia
