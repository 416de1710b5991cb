#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/refine/coarse_descent.h>
#include <pcl_ia_registration/refine/point_descent.h>

#include <deque>

namespace pcl_ia {

/// What we add to the inner approximation. Its vertices seldom have a low energy, but their poses
/// are spread over all the ways to lay n_p points on n_p others. So each starts a few cheap
/// descents, and the few ends that are among the best so far are followed up.
class LocalPhase {
 public:
  /// Is handed such an end, on the caller's thread. Returns whether to go on.
  using Follow = std::function<bool(const Pose& pose)>;

  static constexpr int kStartsAVertex = 8;

  /// The sets are the objective's, in working coordinates. `pairs` are the user's, or null. All
  /// arguments must outlive this.
  LocalPhase(const Points& source, const Points& target, const MotionModel& model,
             bool share_points, const PointDescent* pairs, Workers& workers, Follow follow);

  /// For ApproximationSettings::visit.
  bool visit(const std::vector<Minimum>& vertices);

  /// The poses of the last few dozen vertices.
  const std::deque<Pose>& recent() const { return recent_; }

 private:
  Pose start_at(const Matching& vertex, int variant, std::uint64_t key) const;
  ScoredPose descend(const Pose& start, int variant) const;
  /// Returns whether it is among the best, and new or better than it was.
  bool enter(const ScoredPose& end);

  const Points& source_;
  const Points& target_;
  const MotionModel& model_;
  bool share_points_;
  const PointDescent* pairs_;
  Workers& workers_;
  Follow follow_;
  Spread spread_;
  /// Built for the first vertex.
  std::optional<CoarseDescent> coarse_;
  /// Distinct, and by decreasing score.
  std::vector<ScoredPose> best_;
  std::deque<Pose> recent_;
  std::uint64_t descents_ = 0;
};

}  // namespace pcl_ia
