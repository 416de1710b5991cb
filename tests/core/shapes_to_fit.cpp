#include "core/shapes_to_fit.h"

#include "simulation/world.h"

namespace pcl_ia::test {

Vector3 normal_of(const Patch& patch, double u, double v) {
  constexpr double kStep = 1e-5;
  const Vector3 at = patch(u, v);
  return (patch(u + kStep, v) - at).cross(patch(u, v + kStep) - at).normalized();
}

Cloud scan_of(const Patch& patch, int count, double noise, Random& random) {
  Cloud points(3, count);
  for (auto point : points.colwise()) {
    const double u = random.uniform(0, 1);
    const double v = random.uniform(0, 1);
    point = patch(u, v) + noise * random.normal() * normal_of(patch, u, v);
  }
  return points;
}

void TestMesh::add(const Patch& patch, int cells) {
  const auto first = static_cast<std::uint32_t>(vertices.cols());
  const auto side = static_cast<std::uint32_t>(cells + 1);
  vertices.conservativeResize(3, first + side * side);
  for (std::uint32_t i = 0; i < side; ++i) {
    for (std::uint32_t j = 0; j < side; ++j) {
      const std::uint32_t at = first + i * side + j;
      vertices.col(at) = patch(1.0 * i / cells, 1.0 * j / cells);
      if (i + 1 == side || j + 1 == side) continue;
      faces.corners.insert(faces.corners.end(),
                           {at, at + side, at + side + 1, at, at + side + 1, at + 1});
      faces.ends.insert(faces.ends.end(), {faces.corners.size() - 3, faces.corners.size()});
    }
  }
}

Patch panel(double offset) {
  Patch middle = [](double u, double v) {
    const double x = 3 * u;
    const double y = 2 * v;
    const auto dent = [&](double at_x, double at_y) {
      return 0.1 * std::exp(-(square(x - at_x) + square(y - at_y)) / 0.08);
    };
    return Vector3(x, y,
                   0.13 * std::tanh(5 * (x - 1.1) - 0.7 * y) + dent(2.2, 0.6) - dent(0.5, 1.4));
  };
  if (offset == 0) return middle;
  return
      [=](double u, double v) { return Vector3(middle(u, v) + offset * normal_of(middle, u, v)); };
}

Case corridor_scans(bool has_pilasters, std::uint64_t seed) {
  using simulation::placed;
  Random random(seed);
  simulation::World world;
  world.add_box(placed({0, 0, 0.3}, {200, 1.1, 1.3}));
  for (const double x : {-9.0, -3.5, 4.0, 11.0}) {
    if (has_pilasters) world.add_box(placed({x, x < 0 ? 1.1 : -1.1, 0.3}, {0.2, 0.12, 1.3}));
  }
  const Cloud rays = simulation::fan_of_rays(16 * 784, 49, {0, 0}, {simulation::kTurn, 0.55});
  Case pair;
  pair.truth = Eigen::Translation3d(1, 0.1, 0) * Eigen::AngleAxisd(0.04, Vector3::UnitZ());
  pair.source = pair.truth.inverse() *
                world.scan(pair.truth.translation(), pair.truth.linear() * rays, 30, 0.01, random);
  pair.target = world.scan({0, 0, 0}, rays, 30, 0.01, random);
  pair.probes = pair.source;
  pair.guess = pair.truth;
  pair.tolerance = 0.04;
  return pair;
}

}  // namespace pcl_ia::test
