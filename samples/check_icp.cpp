// Gives pcl::IterativeClosestPoint the verdict that it lacks. GICP and NDT are checked in the same
// way.

#include "comparison/icp.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <iostream>

int main() {
  using Point = pcl::PointXYZ;
  const auto scans =
      pcl_ia::simulation::displaced_scans(pcl_ia::simulation::Subject::room, 8000, 1);
  const pcl::PointCloud<Point>::Ptr source = pcl_ia::comparison::to_pcl(scans.source);
  const pcl::PointCloud<Point>::Ptr target = pcl_ia::comparison::to_pcl(scans.target);

  pcl::IterativeClosestPoint<Point, Point> icp;
  icp.setInputSource(source);
  icp.setInputTarget(target);
  pcl::PointCloud<Point> aligned;
  icp.align(aligned);

  pcl::InnerApproximationRPM<Point, Point> checker;
  checker.setInputSource(source);
  checker.setInputTarget(target);
  const pcl_ia::Result of_icp = checker.evaluate(icp.getFinalTransformation());
  std::cout << "ICP says that it has " << (icp.hasConverged() ? "" : "not ")
            << "converged. Checked: " << (of_icp.converged ? "it is right" : of_icp.message)
            << '\n';

  const pcl_ia::Result of_truth = checker.evaluate(scans.truth.matrix().cast<float>());
  std::cout << "The true pose has the confidence " << of_truth.confidence
            << ", and our fit would move it by " << 1000 * of_truth.correction << " mm\n";
  return !of_icp.converged && of_truth.converged ? 0 : 1;
}
