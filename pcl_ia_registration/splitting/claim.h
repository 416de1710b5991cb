#pragma once

#include <pcl_ia_registration/result.h>
#include <pcl_ia_registration/support/geometry.h>

#include <optional>

namespace pcl_ia {

/// That no pose has less than `energy`, but for those within `radius` of `answer`.
struct Claim {
  double energy = 0;
  /// A pose with less than this refutes it. The margin over `energy` is what lets a search end.
  double rival_energy = 0;
  Pose answer;
  /// The points on which distances between poses are measured.
  Spread spread;
  double radius = 0;

  /// Whether all poses that move those points by at most `reach` (RMS) from `centre` are exempt.
  bool exempts(const Pose& centre, double reach) const {
    return spread.distance(centre, answer) + reach < radius;
  }
  /// An open cell that moves no point further than this has a centre that is a rival.
  double finest_reach(int matches) const {
    return (std::sqrt(rival_energy) - std::sqrt(energy)) / (4 * std::sqrt(matches));
  }
};

/// How a search for a rival ended: gap_closed if there is none.
struct Outcome {
  StopReason reason = StopReason::gap_closed;
  std::optional<Pose> rival{};
};

}  // namespace pcl_ia
