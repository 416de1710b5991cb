#include "simulation/scans.h"
#include "simulation/world.h"

namespace pcl_ia::simulation {
namespace {

/// Builds furniture from blocks, each given by two corners in the piece's own frame.
class Joiner {
 public:
  explicit Joiner(World& world) : world_(world) {}

  void place_next(double x, double y, double yaw) { frame_ = placed({x, y, 0}, {1, 1, 1}, yaw); }
  void block(const Eigen::Vector3d& low, const Eigen::Vector3d& high) {
    world_.add_box(frame_ * placed((low + high) / 2, (high - low) / 2));
  }
  void ball(const Eigen::Vector3d& centre, const Eigen::Vector3d& radii) {
    world_.add_ellipsoid(frame_ * placed(centre, radii));
  }

  /// A board on four legs.
  void table(double half_x, double half_y, double height) {
    constexpr double kThick = 0.06;
    block({-half_x, -half_y, height - kThick}, {half_x, half_y, height});
    for (const double x : {-half_x, half_x - kThick}) {
      for (const double y : {-half_y, half_y - kThick})
        block({x, y, 0}, {x + kThick, y + kThick, height});
    }
  }
  void chair() {
    table(0.23, 0.23, 0.46);
    for (const double x : {-0.23, 0.17}) block({x, 0.17, 0.4}, {x + 0.06, 0.23, 1});
    block({-0.23, 0.18, 0.72}, {0.23, 0.22, 1});
  }
  void sofa() {
    block({-1, -0.45, 0}, {1, 0.45, 0.42});
    block({-1, 0.2, 0}, {1, 0.45, 0.95});
    for (const double x : {-1.2, 1.0}) block({x, -0.45, 0}, {x + 0.2, 0.45, 0.68});
    ball({-0.65, 0.08, 0.62}, {0.26, 0.12, 0.22});
  }
  void lamp() {
    block({-0.025, -0.025, 0}, {0.025, 0.025, 1.5});
    ball({0, 0, 0}, {0.2, 0.2, 0.05});
    ball({0, 0, 1.6}, {0.24, 0.24, 0.2});
  }
  void shelves() {
    for (const double x : {-0.55, 0.5}) block({x, -0.18, 0}, {x + 0.05, 0.18, 1.85});
    for (const double z : {0.0, 0.45, 0.9, 1.35, 1.8})
      block({-0.55, -0.18, z}, {0.55, 0.18, z + 0.05});
  }

 private:
  World& world_;
  Eigen::Affine3d frame_ = Eigen::Affine3d::Identity();
};

}  // namespace

Case living_room(std::uint64_t seed) {
  World world;
  Joiner joiner(world);
  joiner.block({-2.3, -1.9, -0.1}, {2.3, 1.7, 0});
  joiner.place_next(0.7, 1.2, 0);
  joiner.sofa();
  joiner.place_next(-0.95, 1.35, 0);
  joiner.lamp();
  joiner.place_next(-1.8, 0.9, 0.9);
  joiner.shelves();
  joiner.place_next(-0.1, -0.7, 0);
  joiner.table(0.7, 0.42, 0.76);
  joiner.ball({0.2, 0, 0.9}, {0.11, 0.11, 0.16});
  joiner.place_next(-1.2, -0.8, 1.4);
  joiner.chair();
  joiner.place_next(1.1, -0.7, -1);
  joiner.chair();

  Random random(seed);
  const auto scan_from = [&](double x, double heading) {
    return world.scan({x, -3.9, 2.6}, fan_of_rays(70000, 1, {heading, -0.47}, {0.72, 0.8}), 9, 3e-3,
                      random);
  };
  Case pair;
  pair.target = scan_from(-0.7, 1.66);
  const Eigen::Affine3d away = placed({-0.4, 0.2, 0.4}, {1, 1, 1}, -random.uniform(1.1, 1.4));
  pair.probes = pair.source = away * scan_from(1.6, 1.8);
  pair.truth = away.inverse();
  pair.tolerance = 0.02;
  return pair;
}

}  // namespace pcl_ia::simulation
