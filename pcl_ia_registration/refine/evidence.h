#pragma once

namespace pcl_ia {

/// One pose is clearly better than another when its score is this many times as high.
constexpr double kClearlyBetter = 1.25;

/// How well the data support a pose.
struct Evidence {
  /// Ranks poses judged in the same way; larger is better.
  double score = 0;
  /// From 1 up, the fit is clearly better than chance.
  double confidence = 0;
  /// The verdict stands whatever the rivals score.
  bool is_firm = false;
  /// The share of the smaller cloud that agrees.
  double share = 0;
  int free_directions = 0;

  bool is_convincing() const { return confidence >= 1; }
};

}  // namespace pcl_ia
