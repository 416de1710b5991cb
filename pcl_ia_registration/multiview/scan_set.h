#pragma once

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/points/views.h>
#include <pcl_ia_registration/support/run.h>

#include <deque>

namespace pcl_ia {

/// A scan as the set sees it: centred, in the set's unit, and sampled at the set's spacing.
struct Overview {
  Cloud cloud;
  Surface surface;
  /// A few hundred, evenly spread.
  Surfels surfels{};
  SurfelColumns columns{};
  /// How many of the surface's surfels each of those stands for.
  double weight = 1;
  Spread spread{};
  Views views{};
};

/// How two scans meet under a pose. All are counts of surfels.
struct Meeting {
  /// Those that lie on the other scan.
  double agreeing = 0;
  /// Those that lie where the source's sensor saw through, and where the target's did.
  std::array<double, 2> violating{};
};

/// A pairwise alignment. The pose is from the source's overview to the target's.
struct ScanLink {
  Join join;
  Pose pose;
  /// It converged, and leaves nothing open.
  bool is_firm = false;
  JoinFigures figures{};
  /// Of the source's matched points, in its overview.
  Spread overlap{};
  /// The join's information about the overview's origin, and in its unit.
  Information information = Information::Zero();

  int source() const { return static_cast<int>(join.source); }
  int target() const { return static_cast<int>(join.target); }
};

/// The scans of one align_all(). Any number of threads may use it.
class ScanSet {
 public:
  /// Throws InvalidInput for anything but a scan's points. All arguments must outlive this.
  ScanSet(const std::vector<Scan>& scans, const Options& options, Run& run);

  int size() const { return size_of(scans_); }
  const MotionModel& model() const { return *model_; }
  /// Why a scan cannot be aligned; empty if it can.
  const std::string& fault_of(int scan) const { return faults_[scan]; }
  bool is_usable(int scan) const { return faults_[scan].empty(); }
  /// Precondition of all below: the scans are usable.
  const Overview& operator[](int scan) const { return *overviews_[scan]; }
  /// That of the overviews.
  double spacing() const { return spacing_; }
  /// Theirs, in the user's.
  double unit() const { return unit_; }
  const Scan& given(int scan) const { return scans_[scan]; }

  /// By the user's guesses, if both scans have one.
  std::optional<Pose> guess_for(int source, int target) const;
  Transform to_user(int source, int target, const Pose& pose) const;

  /// One call of the pairwise pipeline, on one thread.
  ScanLink align(int source, int target, const std::optional<Pose>& guess, Search search,
                 Effort effort) const;

  /// Their bounding spheres meet.
  bool may_meet(int source, int target, const Pose& pose) const;
  Meeting meeting_of(int source, int target, const Pose& pose) const;
  /// The share of the source that lies on the target or near it.
  double share_near(int source, int target, const Pose& pose) const;

 private:
  Pose from_user(int source, int target, const Transform& transform) const;
  /// Of the source's surfels alone: those that agree, and those that violate.
  std::pair<double, double> count_on(int source, int target, const Pose& pose) const;

  const std::vector<Scan>& scans_;
  const Options& options_;
  Run& run_;
  ModelPtr model_;
  std::deque<CloudStore> stores_;
  std::vector<std::string> faults_;
  std::vector<std::optional<Overview>> overviews_;
  double unit_ = 1;
  double spacing_ = 1;
};

}  // namespace pcl_ia
