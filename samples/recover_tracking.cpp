// Tracks a lidar in the map of a street. Each scan starts from the last pose, and when that fails,
// the same call searches the whole map.

#include "comparison/icp.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <cstdio>

int main() {
  using namespace pcl_ia;
  using Point = pcl::PointXYZ;

  // The map is made of the first scans. The lidar then creeps along, but is carried off once.
  const std::vector<double> places{-4, -2.5, -1, 0.5, 2, 3.5, -3.2, -3.17, -3.14, 2.7, 2.73, 2.76};
  constexpr std::size_t kInTheMap = 6;
  constexpr std::size_t kCarriedOff = 9;
  simulation::Random random(2);
  const std::vector<simulation::Cloud> scans =
      simulation::scan_subject(simulation::Subject::street, places, 30000, random);
  const auto map = pcl::make_shared<comparison::PclCloud>();
  for (std::size_t k = 0; k < kInTheMap; ++k) *map += *comparison::to_pcl(scans[k]);

  pcl::InnerApproximationRPM<Point, Point> tracker;
  tracker.setSearch(Search::when_lost);
  tracker.setInputTarget(map);

  const auto truth_at = [&](std::size_t k) -> Eigen::Affine3d {
    return Eigen::Translation3d(10 * places[k], 0.5 * places[k], 1.8) *
           Eigen::AngleAxisd(k < kCarriedOff ? 0 : 2, Eigen::Vector3d::UnitZ());
  };
  Eigen::Matrix4f pose = truth_at(kInTheMap).matrix().cast<float>();
  double worst = 0;
  for (std::size_t k = kInTheMap; k < scans.size(); ++k) {
    tracker.setInputSource(comparison::to_pcl(truth_at(k).inverse() * scans[k]));
    comparison::PclCloud aligned;
    tracker.align(aligned, pose);
    if (tracker.hasConverged()) pose = tracker.getFinalTransformation();

    const double error = (pose.col(3).head<3>().cast<double>() - truth_at(k).translation()).norm();
    worst = std::max(worst, error);
    std::printf("scan %zu: %3.0f ms, %3.0f mm off%s\n", k - kInTheMap,
                1000 * tracker.getResult().seconds, 1000 * error,
                k == kCarriedOff ? ", after it was carried off" : "");
  }
  return worst < 0.05 ? 0 : 1;
}
