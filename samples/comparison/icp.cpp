#include "comparison/icp.h"

#include <pcl/registration/icp.h>

#include <algorithm>
#include <chrono>

namespace pcl_ia::comparison {

PclCloud::Ptr to_pcl(const simulation::Cloud& points, const Eigen::Vector3d& origin) {
  auto cloud = pcl::make_shared<PclCloud>();
  cloud->reserve(points.cols());
  for (const auto& point : points.colwise()) {
    const Eigen::Vector3f near = (point - origin).cast<float>();
    if (near.allFinite()) cloud->emplace_back(near.x(), near.y(), near.z());
  }
  return cloud;
}

Answer run_icp(const simulation::Cloud& source, const simulation::Cloud& target,
               const Eigen::Matrix4d& guess, double gate) {
  // About a common origin, so that floats hold survey coordinates.
  const Eigen::Translation3d origin(target.col(0));
  const PclCloud::Ptr moving = to_pcl(source, origin.vector());
  const PclCloud::Ptr fixed = to_pcl(target, origin.vector());
  const auto start = std::chrono::steady_clock::now();
  pcl::IterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> icp;
  icp.setMaximumIterations(50);
  icp.setTransformationEpsilon(1e-8);
  icp.setMaxCorrespondenceDistance(gate);
  icp.setInputSource(moving);
  icp.setInputTarget(fixed);
  PclCloud aligned;
  icp.align(aligned, (origin.inverse() * Eigen::Affine3d(guess) * origin).matrix().cast<float>());
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  const Eigen::Affine3d found(icp.getFinalTransformation().cast<double>());
  return {(origin * found * origin.inverse()).matrix(), icp.hasConverged(), spent.count()};
}

Residuals residuals_of(const simulation::Cloud& source, const simulation::Cloud& target,
                       const Eigen::Matrix4d& pose) {
  const Eigen::Vector3d origin = target.col(0);
  pcl::search::KdTree<pcl::PointXYZ> tree;
  const PclCloud::Ptr fixed = to_pcl(target, origin);
  tree.setInputCloud(fixed);
  pcl::Indices index;
  std::vector<float> squared;
  std::vector<float> gaps;
  for (std::size_t k = 0; k < fixed->size(); k += fixed->size() / 200 + 1) {
    tree.nearestKSearch((*fixed)[k], 2, index, squared);
    gaps.push_back(std::sqrt(squared.back()));
  }
  std::sort(gaps.begin(), gaps.end());
  Residuals residuals;
  residuals.tolerance =
      std::max<double>(0.03 * simulation::radius_of(target), gaps[gaps.size() / 2]);
  const PclCloud::Ptr moved = to_pcl(Eigen::Affine3d(pose) * source, origin);
  for (const pcl::PointXYZ& point : *moved) {
    tree.nearestKSearch(point, 1, index, squared);
    residuals.nearest.push_back(index[0]);
    residuals.distances.push_back(std::sqrt(squared[0]));
    residuals.overlap += residuals.distances.back() <= residuals.tolerance
                             ? 1.0 / static_cast<double>(source.cols())
                             : 0;
  }
  return residuals;
}

}  // namespace pcl_ia::comparison
