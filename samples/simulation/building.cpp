#include "simulation/building.h"

#include "simulation/world.h"

namespace pcl_ia::simulation {

double ScanSurvey::error(std::size_t scan, const Eigen::Matrix4d& pose, std::size_t other,
                         const Eigen::Matrix4d& other_pose) const {
  Case pair;
  pair.probes = scans[scan];
  pair.truth = poses[other].inverse() * poses[scan];
  return pair.error(other_pose.inverse() * pose);
}

ScanSurvey survey_building(int count, int rays, std::uint64_t seed, Model model) {
  constexpr double kStep = 3;
  constexpr double kRange = 7;
  constexpr int kMargin = 2;  // Cells of furniture around the scanned ones.
  Random random(seed);
  const int side = static_cast<int>(std::ceil(std::sqrt(count)));
  std::vector<Eigen::Affine3d> things;
  for (int row = -kMargin; row < side + kMargin; ++row) {
    for (int column = -kMargin; column < side + kMargin; ++column) {
      // Between the scanner's stations.
      for (const Eigen::Vector2d& corner : {Eigen::Vector2d(0.5, 0.5), Eigen::Vector2d(0.5, 0)}) {
        const Eigen::Vector3d jitter = random.uniform_points(1);
        const Eigen::Vector3d size = random.uniform_points(1);
        const Eigen::Vector3d half(0.55 + 0.4 * size.x(), 0.3 + 0.2 * size.y(),
                                   (corner.y() > 0 ? 0.9 : 0.4) * (1 + 0.6 * size.z()));
        const Eigen::Vector3d centre(kStep * (column + corner.x()) + 0.3 * jitter.x(),
                                     kStep * (row + corner.y()) + 0.5 * jitter.y(), half.z());
        things.push_back(placed(centre, half, kTurn * jitter.z()));
      }
    }
  }
  const Cloud fan = fan_of_rays(rays, 3, {0, -0.3}, {kTurn, 1.4});
  ScanSurvey survey;
  for (int k = 0; k < count; ++k) {
    const std::div_t station = std::div(k, side);
    const Eigen::Vector3d eye(kStep * station.rem, kStep * station.quot, 1.6);
    World world;
    world.add_box(placed({eye.x(), eye.y(), -1}, {2 * kRange, 2 * kRange, 1}));
    for (const Eigen::Affine3d& thing : things) {
      if ((thing.translation() - eye).norm() < kRange + kStep) world.add_box(thing);
    }
    survey.poses.push_back(Eigen::Translation3d(eye) * random.motion(model, 0));
    survey.scans.emplace_back(survey.poses.back().inverse() *
                              world.scan(eye, fan, kRange, 0.004, random));
    const int other = random.below(k + 1);
    std::swap(survey.scans.back(), survey.scans[other]);
    std::swap(survey.poses.back(), survey.poses[other]);
  }
  return survey;
}

}  // namespace pcl_ia::simulation
