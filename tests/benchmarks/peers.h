#pragma once

#include <pcl_ia_registration/options.h>
#include "comparison/icp.h"

namespace pcl_ia::benchmarks {

/// Runs "icp", "gated-icp" (by three tolerances), "plane-icp", "gicp", "prerejective" or "fpcs".
/// The first three get the full clouds. The others get the clouds on a grid of `voxel`, a length
/// that ours is not told, and end with point-to-plane ICP if they are global.
comparison::Answer run_peer(const std::string& name, const simulation::Case& pair,
                            const Eigen::Matrix4d& guess, double voxel);

/// Our PCL class, called on each of these shares of the target in turn, and the time of the last
/// call.
comparison::Answer run_class(const simulation::Case& pair, const Options& options,
                             const std::vector<double>& shares);

}  // namespace pcl_ia::benchmarks
