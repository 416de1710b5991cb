#pragma once

#include <pcl_ia_registration/multiview/pose_equations.h>
#include <pcl_ia_registration/multiview/scan_set.h>

namespace pcl_ia {

/// The links that stand, the groups that they make, and each scan's pose in its group's frame.
class PoseGraph {
 public:
  /// Each scan begins in a group of its own. The set must outlive this.
  explicit PoseGraph(const ScanSet& scans);

  const std::vector<ScanLink>& links() const { return links_; }
  const std::vector<Pose>& poses() const { return poses_; }
  std::vector<Pose>& poses() { return poses_; }
  /// From one scan to another of its group.
  Pose between(int source, int target) const {
    return poses_[target].inverse().after(poses_[source]);
  }
  /// The first scan of the scan's group.
  int group_of(int scan) const { return groups_[scan]; }
  /// By that first scan.
  std::vector<int> group_sizes() const;

  /// If it joins two groups, the source's is moved to fit.
  void add(const ScanLink& link);
  /// Its group may fall apart.
  void remove(const ScanLink& link);

  /// The scans of the group, each after the number of links on the way there, nearest first.
  /// None lies beyond `most_hops`, and the way never passes through `barred`.
  std::vector<std::pair<int, int>> reachable_from(int scan, int most_hops, int barred = -1) const;
  /// The links that are on no loop.
  std::vector<ScanLink> bridges() const;

  /// Adds the equations of each link: how far it puts six points of its source from where the poses
  /// do.
  void add_links(const std::function<double(const ScanLink&)>& weight_of,
                 std::vector<PairEquations>& pairs) const;

  /// The same by each link's information matrix.
  void add_informed_links(const std::function<double(const ScanLink&)>& weight_of,
                          std::vector<PairEquations>& pairs) const;

  /// Spreads the error of each loop over its links, and removes those that the others contradict.
  void relax();

 private:
  void find_groups();
  /// How far the link puts its source from where the poses do.
  double misfit_of(const ScanLink& link) const;

  const ScanSet& scans_;
  std::vector<ScanLink> links_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<Pose> poses_;
  std::vector<int> groups_;
};

}  // namespace pcl_ia
