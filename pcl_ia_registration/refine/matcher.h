#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/refine/fit_plan.h>

namespace pcl_ia {

/// The cloud whose points look for a match. It is the source, as in ICP, unless that is a mesh's
/// sample: then the measured points are the target's.
const Cloud& query_cloud(const Scene& scene, const FitPlan& plan);

/// Finds the matches of the final fit, from query points to the other cloud, whichever of them is
/// the part.
class Matcher {
 public:
  /// Takes at most `most` points of `queries`, from where `start` may make the clouds overlap.
  Matcher(const Scene& scene, const Pose& start, const FitPlan& plan, const Cloud& queries,
          int most, Workers& workers);

  /// The cloud in which the query points find their matches.
  const Cloud& reference() const { return reference_; }
  /// The longest match, after the user's own limit.
  double gate() const { return gate_; }
  /// The share of the query cloud that these matches stand for.
  double share_of(const Correspondences& correspondences) const;

  /// Overwrites the correspondences, since fresh memory would cost more than filling it.
  void match(const Placement& placement, Correspondences& correspondences) const;
  /// The least-squares placement for point-to-point distances.
  Placement fit(const Correspondences& correspondences) const;
  int minimal_matches() const { return model_.minimal_matches(); }
  /// Takes each correspondence's point from one placement to the next.
  void move(Correspondences& correspondences, const Placement& before,
            const Placement& after) const;

  /// To the user's terms, at most `most` of them, and back. Matches that name no valid point are
  /// dropped.
  std::vector<Match> described(const Correspondences& correspondences,
                               int most = std::numeric_limits<int>::max()) const;
  Correspondences correspondences_of(const std::vector<Match>& matches,
                                     const Placement& placement) const;

 private:
  IndexedPoints draw_queries(const Box& region, int most);
  void assign(const Placement& placement, Correspondences& correspondences) const;
  void match_nearest(const Placement& placement, Correspondences& correspondences) const;
  void keep_closest(Correspondences& correspondences) const;
  void place(Correspondences& correspondences, const Placement& placement) const;
  BoundModel bind(const Correspondences& correspondences) const;

  const Scene& scene_;
  const FitPlan& plan_;
  const Cloud& query_cloud_;
  const Cloud& reference_;

  Workers& workers_;
  double gate_;
  /// How many of the cloud's points each query point represents. None if the plan assigns.
  std::vector<float> stands_for_;
  IndexedPoints queries_;
  /// On the part's points if they need more than a pose to be moved; else on nothing.
  BoundModel model_;
};

}  // namespace pcl_ia
