#pragma once

// The lists of pairs of the 3DMatch benchmark, and its two usual tests of an answer.

#include <Eigen/Geometry>

#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

struct FragmentPair {
  /// The numbers of the fragments.
  int target = 0;
  int source = 0;
  Eigen::Matrix4d truth;
  /// Of the true correspondences, for a shift and then the vector part of a quaternion.
  Eigen::Matrix<double, 6, 6> information;

  bool is_consecutive() const { return source == target + 1; }
  /// Whether the true correspondences end within 0.2 m, as a root mean square to first order.
  bool passes_rmse_test(const Eigen::Matrix4d& answer) const;
  /// Whether it is within 15 degrees and 0.3 m of the truth.
  bool passes_pose_test(const Eigen::Matrix4d& answer) const;
};

/// Reads a folder's gt.log and gt.info. Throws io::FileError.
std::vector<FragmentPair> read_fragment_pairs(const std::string& folder);

}  // namespace pcl_ia::benchmarks
