#include "comparison/icp.h"

#include <pcl/registration/icp.h>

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
               const Eigen::Matrix4d& guess, double gate, const std::atomic<bool>* cancel) {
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
  std::function<decltype(icp)::UpdateVisualizerCallbackSignature> after_step = [&](const auto&...) {
    if (*cancel) icp.getConvergeCriteria()->setMaximumIterations(0);
  };
  if (cancel != nullptr) icp.registerVisualizationCallback(after_step);
  PclCloud aligned;
  icp.align(aligned, (origin.inverse() * Eigen::Affine3d(guess) * origin).matrix().cast<float>());
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  const Eigen::Affine3d found(icp.getFinalTransformation().cast<double>());
  return {(origin * found * origin.inverse()).matrix(), icp.hasConverged(), spent.count()};
}

}  // namespace pcl_ia::comparison
