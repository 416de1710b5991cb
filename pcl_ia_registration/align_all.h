#pragma once

#include <pcl_ia_registration/align.h>

namespace pcl_ia {

/// One of many scans, in the caller's memory. All but the points may be left out.
struct Scan {
  PointView points;
  /// Its pose in any one frame that all guesses share.
  std::optional<Transform> guess{};
  /// As the like members of Options.
  Sensor sensor{};
  ColourView colours{};
  Mesh mesh{};
};

struct PlacedScan {
  /// Into the frame of its group's first scan.
  Transform transformation = Transform::Identity();
  /// Groups are numbered from 0, in the order of their first scans.
  std::size_t group = 0;
  /// Why it is alone in its group; else empty.
  std::string message;
};

/// An alignment of two scans that the rest of their group bears out. The members are as in Result,
/// and from before the poses were refined together.
struct Join {
  std::size_t source = 0;
  std::size_t target = 0;
  Transform transformation = Transform::Identity();
  double confidence = 0;
  double overlap = 0;
  Information information = Information::Zero();
};

struct ScanSetResult {
  /// In the order given. After invalid input, each is in a group of its own.
  std::vector<PlacedScan> scans;
  std::vector<Join> joins;
  std::size_t groups = 0;
  /// work_budget at the usual end; else time_limit, cancelled, invalid_input or failure.
  StopReason stop_reason = StopReason::not_run;
  /// The cause of the last two.
  std::string message;
  double seconds = 0;
  /// How many pairwise alignments it took.
  std::size_t alignments = 0;

  bool failed() const {
    return stop_reason == StopReason::invalid_input || stop_reason == StopReason::failure;
  }
};

/// Places scans that come in any order and any pose. Those that do not belong together stay in
/// separate groups. The model must not scale, and the options that speak of one source and one
/// target must be unset. It never throws, and if it is cut short it keeps what it has placed.
PCL_IA_EXPORT ScanSetResult align_all(const std::vector<Scan>& scans, const Options& options = {});

/// The same for matrices with one point a column.
template <typename Scalar>
ScanSetResult align_all(const std::vector<Eigen::Matrix<Scalar, 3, Eigen::Dynamic>>& clouds,
                        const Options& options = {}) {
  std::vector<Scan> scans;
  scans.reserve(clouds.size());
  for (const auto& cloud : clouds) scans.push_back({detail::view_of_matrix(cloud)});
  return align_all(scans, options);
}

/// What a client asks of a join. All lengths are root mean squares over the overlap.
struct JoinFigures {
  /// As in Result.
  double surface_rmse = 0;
  double noise = 0;
  double uncertainty = 0;
  bool ambiguous = false;
  /// How far the scans' final poses are from the join's own.
  double misclosure = 0;
  /// With Options::evaluate: the given poses miss ours by more than the noise explains.
  bool suspect = false;
};

struct ScanFigures {
  /// The standard error of its points' places beside its group's first scan; infinite if the joins
  /// leave it free.
  double uncertainty = 0;
  /// The median of its joins'; NaN if it has none.
  double misclosure = 0;
  /// With Options::evaluate: its given pose is to blame for suspect joins.
  bool suspect = false;
  /// With Options::distances: for each point as given, or each vertex of its mesh, the distance
  /// from the other scans of its group. NaN if there are none, or the point is not finite.
  std::vector<double> distances{};
};

struct SetAudit {
  ScanSetResult set;
  /// In the order of the set's own.
  std::vector<JoinFigures> joins;
  std::vector<ScanFigures> scans;
  /// none if all scans are in one group and nothing is suspect. Else misplaced, cut_short,
  /// low_overlap or an error.
  Reason reason = Reason::not_run;
};

/// align_all() with figures for each join and scan. With Options::evaluate, each scan's guess is a
/// pose to be checked, and is returned as it is.
PCL_IA_EXPORT SetAudit audit_all(const std::vector<Scan>& scans, const Options& options = {});

}  // namespace pcl_ia
