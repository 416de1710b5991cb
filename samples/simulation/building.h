#pragma once

#include "simulation/random.h"

#include <vector>

namespace pcl_ia::simulation {

/// Scans in their own frames, each with the pose that takes it to the building's.
struct ScanSurvey {
  std::vector<Cloud> scans;
  std::vector<Eigen::Affine3d> poses;

  /// The root mean square error of one scan's place beside another's, under these poses of the two.
  double error(std::size_t scan, const Eigen::Matrix4d& pose, std::size_t other,
               const Eigen::Matrix4d& other_pose) const;
};

/// All-round scans of a storey full of partitions and crates, 3 m apart on a grid, and in random
/// order. A larger `count` makes a larger storey.
ScanSurvey survey_building(int count, int rays, std::uint64_t seed, Model model = Model::rigid3d);

}  // namespace pcl_ia::simulation
