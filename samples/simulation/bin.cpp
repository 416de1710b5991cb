#include "simulation/bin.h"

#include "simulation/world.h"

namespace pcl_ia::simulation {
namespace {

constexpr double kReachOfPiece = 0.05;

void add_piece(Workpiece piece, const Eigen::Affine3d& pose, World& world) {
  world.add_box(pose * placed({0, 0, 0}, {0.04, 0.011, 0.008}));
  if (piece == Workpiece::tee) {
    world.add_ellipsoid(pose * placed({0, 0.016, 0}, {0.014, 0.028, 0.014}));
    return;
  }
  world.add_ellipsoid(pose * placed({0.024, 0.004, 0.006}, {0.019, 0.022, 0.017}));
  world.add_box(pose * placed({-0.026, -0.016, 0.004}, {0.008, 0.018, 0.012}, 0.4));
}

Cloud surface_of(Workpiece piece, Random& random) {
  constexpr int kSides = 60;
  World world;
  add_piece(piece, Eigen::Affine3d::Identity(), world);
  Cloud surface(3, 0);
  for (int side = 0; side < kSides; ++side) {
    const Eigen::Vector3d eye = 0.3 * random.normal_points(1).normalized();
    const Cloud rays =
        ((kReachOfPiece * random.uniform_points(1200)).colwise() - eye).colwise().normalized();
    const Cloud hits = world.scan(eye, rays, 1, 0, random);
    surface.conservativeResize(3, surface.cols() + hits.cols());
    surface.rightCols(hits.cols()) = hits;
  }
  return surface;
}

}  // namespace

std::optional<std::size_t> Bin::copy_at(const Eigen::Matrix4d& pose) const {
  Case pair;
  pair.probes = part;
  for (std::size_t k = 0; k < poses.size(); ++k) {
    for (const Eigen::Affine3d& symmetry : symmetries) {
      pair.truth = poses[k] * symmetry;
      if (pair.error(pose) < 1e-3) return k;
    }
  }
  return std::nullopt;
}

Bin fill_bin(Workpiece piece, int count, std::uint64_t seed) {
  constexpr double kFloor = -0.9;
  constexpr double kPitch = 2 * kReachOfPiece;
  constexpr int kPixels = 280;
  Random random(seed);
  Bin bin{surface_of(piece, random), {}, {}, {Eigen::Affine3d::Identity()}};
  if (piece == Workpiece::tee)
    bin.symmetries.emplace_back(Eigen::AngleAxisd(kTurn / 2, Eigen::Vector3d::UnitY()));
  World world;
  world.add_box(placed({0, 0, kFloor - 1}, {1, 1, 1}));
  for (int k = 0; k < count; ++k) {
    const std::div_t cell = k < 9 ? std::div(k, 3) : std::div(k - 9, 2);
    const double offset = k < 9 ? 1 : 0.65;
    Eigen::Affine3d pose = random.motion(Model::rigid3d, 0);
    pose.translation() << kPitch * (cell.rem - offset), kPitch * (cell.quot - offset),
        kFloor + (k < 9 ? 0 : kPitch) - (pose.linear() * bin.part).row(2).minCoeff();
    add_piece(piece, pose, world);
    bin.poses.push_back(pose);
  }
  // The fan looks along x, and the camera down.
  const Cloud rays = Eigen::AngleAxisd(kTurn / 4, Eigen::Vector3d::UnitY()).toRotationMatrix() *
                     fan_of_rays(kPixels * kPixels, 1, {0, 0}, {0.42, 0.42});
  bin.scene = world.scan(Eigen::Vector3d::Zero(), rays, 2, 2e-4, random);
  return bin;
}

}  // namespace pcl_ia::simulation
