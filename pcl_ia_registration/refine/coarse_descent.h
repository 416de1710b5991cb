#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/nearest_grid.h>

namespace pcl_ia {

/// A pose, and how well it fits by the measure of whatever led there. More is better.
struct ScoredPose {
  Pose pose;
  double score = 0;
};

/// A descent between two small sets that is cheap enough to start thousands of times. It matches
/// nearest points both ways, so that the source cannot gain by shrinking, within a narrowing gate.
/// Any number of threads may use it.
class CoarseDescent {
 public:
  /// `share_points` is false for samples, which only lie on the same surface. The model must
  /// outlive this.
  CoarseDescent(const Points& source, const Points& target, const MotionModel& model,
                bool share_points);

  /// The first gate is `reach` radii of the smaller set. The score is a soft count of the points
  /// that are each other's nearest.
  ScoredPose descend(const Pose& start, double reach) const;

  /// The best pose for these matches among those that enlarge the source evenly, to `ratio` times
  /// the size of the target.
  Pose even_fit(const Moments& moments, double ratio) const;

 private:
  /// The weighted matches within the gate.
  Moments match(const Pose& pose, double gate) const;
  /// The best pose that differs from this linear part by a turn alone.
  Pose turned_fit(const Moments& moments, const Matrix3& linear) const;
  double score_of(const Pose& pose) const;

  const MotionModel& model_;
  /// The model's rotations; null if it has none.
  ModelPtr turns_;
  NearestGrid source_;
  NearestGrid target_;
  /// The points that steer.
  QueryBlock source_queries_;
  QueryBlock target_queries_;
  /// The target's radius over the source's.
  double size_ratio_;
  /// The distance from each target point within which a match counts.
  std::vector<double> tolerances_;
  double last_gate_;
  double radius_;
};

}  // namespace pcl_ia
