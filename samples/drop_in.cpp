// A program written for pcl::IterativeClosestPoint, with the type's name changed.

#include "comparison/icp.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <iostream>

int main() {
  const auto scans =
      pcl_ia::simulation::displaced_scans(pcl_ia::simulation::Subject::room, 40000, 1);
  const pcl::PointCloud<pcl::PointXYZ>::Ptr source = pcl_ia::comparison::to_pcl(scans.source);
  const pcl::PointCloud<pcl::PointXYZ>::Ptr target = pcl_ia::comparison::to_pcl(scans.target);
  pcl::PointCloud<pcl::PointXYZ> aligned;

  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> icp;  // was IterativeClosestPoint
  icp.setInputSource(source);
  icp.setInputTarget(target);
  icp.align(aligned);
  if (icp.hasConverged()) std::cout << icp.getFinalTransformation() << '\n';

  const double error = scans.error(icp.getFinalTransformation().cast<double>());
  std::cout << "off the truth by " << 1000 * error << " mm\n";
  return icp.hasConverged() && error <= scans.tolerance ? 0 : 1;
}
