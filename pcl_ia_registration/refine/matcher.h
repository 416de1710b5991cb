#pragma once

#include <pcl_ia_registration/refine/final_fit.h>

namespace pcl_ia {

/// A match, with both of its points.
struct Link {
  /// Positions in the user's clouds.
  std::uint32_t part;
  std::uint32_t whole;
  /// The part's point under the placement, and the whole's.
  Vector3 moved;
  Vector3 image;
};
using Links = Buffer<Link>;

/// Finds the matches of the final fit. They run from the source to the target, as ICP's do,
/// whichever of them is the part.
class Matcher {
 public:
  /// Takes at most `most` points of the source, from where `start` may make the clouds overlap.
  Matcher(const Scene& scene, const Pose& start, const FitPlan& plan, const Refinement& hooks,
          int most, Workers& workers);

  /// The longest match, after the user's own limit.
  double gate() const { return gate_; }
  /// The share of the source that these stand for.
  double share_of(const Links& links) const;

  /// Overwrites the links, since fresh memory would cost more than filling it.
  void match(const Placement& placement, Links& links) const;
  /// The least-squares placement for point-to-point distances.
  Placement fit(const Links& links) const;
  int minimal_matches() const { return model_.minimal_matches(); }
  /// Takes each link's point from one placement to the next.
  void move(Links& links, const Placement& before, const Placement& after) const;

  /// To the user's terms and back. Matches that name no valid point are dropped.
  std::vector<Match> described(const Links& links) const;
  Links links_of(const std::vector<Match>& matches, const Placement& placement) const;

 private:
  void assign(const Placement& placement, Links& links) const;
  void link_nearest(const Placement& placement, Links& links) const;
  void keep_closest(Links& links) const;
  void place(Links& links, const Placement& placement) const;
  BoundModel bind(const Links& links) const;

  const Scene& scene_;
  const FitPlan& plan_;
  bool reciprocal_;
  Workers& workers_;
  double gate_;
  /// Of the source; or of the part, if the plan assigns.
  IndexedPoints probes_;
  /// How many probes the whole source would have had.
  double probes_in_all_;
  /// On the probes if they are the part's and need more than a pose to be moved; else on nothing.
  BoundModel model_;
};

}  // namespace pcl_ia
