#pragma once

#include <pcl_ia_registration/multiview/keypoints.h>

#include <functional>

namespace pcl_ia {

/// How promising it is to align each two scans: by guesses, by a quick trial of their keypoints, by
/// the list's order and by how alike they look, in that order of weight.
class Partners {
 public:
  using Filter = std::function<bool(int scan, int other)>;

  /// Above this, two scans seldom fail to align.
  static constexpr float kPromising = 4;

  /// Both arguments must outlive this.
  Partners(const ScanSet& scans, Run& run);

  float promise(int scan, int other) const { return promise_(other, scan); }
  /// The most promising of those that pass; -1 if none does.
  int best_for(int scan, const Filter& passes) const;

  /// Gives a trial to each scan's next likeliest partners that pass. Returns whether any was left.
  bool try_more(const Filter& passes);

 private:
  const ScanSet& scans_;
  Run& run_;
  std::vector<Keypoints> keypoints_;
  /// A column for each scan.
  Eigen::MatrixXf promise_;
  /// The others that it has had no trial with, the most alike last.
  std::vector<std::vector<int>> untried_;
};

}  // namespace pcl_ia
