// Tracks a depth camera with ICP, and calls on the global search when ICP has lost it.

#include "comparison/icp.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <cstdio>

int main() {
  using namespace pcl_ia;
  using Point = pcl::PointXYZ;

  // The camera moves a little from frame to frame, but is knocked aside before the fifth.
  constexpr std::size_t kKnock = 4;
  simulation::Random random(2);
  const std::vector<simulation::Cloud> views = simulation::scan_subject(
      simulation::Subject::room, {0, 0.05, 0.1, 0.15, 0.7, 0.75, 0.8}, 10000, random);

  pcl::IterativeClosestPoint<Point, Point> tracker;
  tracker.setMaxCorrespondenceDistance(0.1);
  tracker.setMaximumIterations(30);
  pcl::InnerApproximationRPM<Point, Point> rescuer;

  Eigen::Affine3d truth = Eigen::Affine3d::Identity();
  Eigen::Matrix4f pose = Eigen::Matrix4f::Identity();
  comparison::PclCloud::Ptr previous = comparison::to_pcl(views[0]);
  int rescues = 0;
  double error = 0;
  for (std::size_t k = 1; k < views.size(); ++k) {
    truth = k == kKnock ? random.motion(Model::rigid3d, 1)
                        : truth * Eigen::Translation3d(0.01, 0.01, 0);
    const comparison::PclCloud::Ptr frame = comparison::to_pcl(truth.inverse() * views[k]);
    const auto register_frame = [&](pcl::Registration<Point, Point>& registration) {
      comparison::PclCloud aligned;
      registration.setInputSource(frame);
      registration.setInputTarget(previous);
      registration.align(aligned);
      return registration.getFinalTransformation();
    };

    Eigen::Matrix4f step = register_frame(tracker);
    // ICP says that it has converged wherever it stops, so count its matches.
    const bool lost =
        !tracker.hasConverged() || 2 * tracker.correspondences_->size() < frame->size();
    if (lost) {
      step = register_frame(rescuer);
      if (!rescuer.hasConverged()) continue;  // Drop the frame, and keep the last good one.
      ++rescues;
    }
    pose *= step;
    previous = frame;
    const simulation::Cloud placed =
        Eigen::Affine3d(pose.cast<double>()) * (truth.inverse() * views[k]);
    error = (placed - views[k]).colwise().norm().mean();
    std::printf("frame %zu: %-9s %3.0f mm off\n", k, lost ? "recovered" : "tracked", 1000 * error);
  }
  return rescues == 1 && error < 0.1 ? 0 : 1;
}
