#pragma once

#include "simulation/random.h"

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

namespace pcl_ia::comparison {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

/// The finite points, less `origin`. PCL's own methods abort on any other.
PclCloud::Ptr to_pcl(const simulation::Cloud& points,
                     const Eigen::Vector3d& origin = Eigen::Vector3d::Zero());

/// What any registration says.
struct Answer {
  Eigen::Matrix4d transformation = Eigen::Matrix4d::Identity();
  bool converged = false;
  double seconds = 0;
};

/// pcl::IterativeClosestPoint with 50 iterations and an early stop, as PCL's tutorials set it.
Answer run_icp(const simulation::Cloud& source, const simulation::Cloud& target,
               const Eigen::Matrix4d& guess = Eigen::Matrix4d::Identity(),
               double gate = std::numeric_limits<float>::max(),
               const std::atomic<bool>* cancel = nullptr);

}  // namespace pcl_ia::comparison
