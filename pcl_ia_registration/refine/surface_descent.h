#pragma once

#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {

/// Moves surfels onto a cloud's surface, by robust point-to-plane steps within a narrowing gate.
/// Any number of threads may use it.
class SurfaceDescent {
 public:
  /// Enough query points to steer a pose, though not to settle it.
  static constexpr int kSteeringQueries = 256;

  /// The queries are in random order, and `spread` is theirs. `surface` is a sample of the cloud.
  /// All arguments must outlive this.
  SurfaceDescent(const SurfelColumns& queries, const Spread& spread, const Cloud& cloud,
                 const Surface& surface, const MotionModel& model)
      : queries_(queries), spread_(spread), cloud_(cloud), surface_(surface), model_(model) {}
  /// Of the part's coarse sample onto the whole.
  SurfaceDescent(const Scene& scene, const Samples& samples, const MotionModel& model)
      : SurfaceDescent(samples.coarse_columns(), samples.spread(), scene.whole(), samples.whole(),
                       model) {}

  /// `initial_error` is how far off the start may be; if infinite, it begins as ICP does, with no
  /// gate.
  Pose descend(const Pose& start, double initial_error) const;

  /// A few cheap steps for a rough pose, onto the surface or a coarser one. Returns where they
  /// end, and the matches of the last.
  std::pair<Pose, PlaneFit> approach(const Pose& start, const Surface& surface) const;

  /// A soft count of the first `count` queries that land on such a surface, with no step taken. The
  /// gate is in spacings of this descent's own.
  double agreement(const Pose& pose, const Surface& surface, int count, double gate) const;

 private:
  PlaneFit match(const Surface& surface, const Pose& pose, int count, double gate) const;
  void reach_further(const Surface& surface, double reach, Contacts& contacts) const;

  Pose pull_in(Pose pose) const;

  const SurfelColumns& queries_;
  const Spread& spread_;
  const Cloud& cloud_;
  const Surface& surface_;
  const MotionModel& model_;
};

}  // namespace pcl_ia
