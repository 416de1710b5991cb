#include "simulation/scans.h"

#include "simulation/world.h"

namespace pcl_ia::simulation {
namespace {

using Eigen::Vector3d;

Vector3d between(const Vector3d& low, const Vector3d& high, Random& random) {
  return low.array() + (high - low).array() * (random.uniform_points(1).array() + 1) / 2;
}

World make_object(Random& random) {
  World world;
  world.add_ellipsoid(placed({0, 0, 0}, {0.075, 0.055, 0.06}));
  for (int lump = 0; lump < 22; ++lump) {
    const Vector3d centre =
        random.normal_points(1).normalized().cwiseProduct(Vector3d(0.07, 0.05, 0.06));
    const Vector3d sizes = between({0.012, 0.012, 0.02}, {0.025, 0.025, 0.045}, random);
    world.add_ellipsoid(Eigen::Translation3d(centre) * random.motion(Model::rigid3d, 0) *
                        sizes.asDiagonal());
  }
  return world;
}

World make_room(Random& random) {
  World world;
  world.add_box(placed({0, 0, 1.3}, {3, 2.5, 1.3}));
  constexpr int kPieces = 28;
  for (int piece = 0; piece < kPieces; ++piece) {
    const double heading = kTurn * (piece + random.uniform(0, 1)) / kPieces;
    const double distance = random.uniform(1.9, 2.8);
    const Vector3d sizes = between({0.1, 0.1, 0.1}, {0.35, 0.35, 0.6}, random);
    const double lift = piece % 3 == 0 ? random.uniform(0.3, 1) : 0;
    const Eigen::Affine3d placement = placed(
        {distance * std::cos(heading), 0.85 * distance * std::sin(heading), sizes.z() + lift},
        sizes, random.uniform(0, kTurn));
    piece % 4 == 0 ? world.add_ellipsoid(placement) : world.add_box(placement);
  }
  return world;
}

World make_street(Random& random) {
  World world;
  world.add_box(placed({0, 0, -1}, {200, 200, 1}));
  for (int lot = 0; lot < 20; ++lot) {
    const double along = 7.0 * lot - 65;
    const double side = lot % 2 == 0 ? 1 : -1;
    const Vector3d house = between({3, 3, 2}, {6, 5, 5}, random);
    const double setback = random.uniform(13, 19);
    world.add_box(placed({along, side * setback, house.z()}, house, random.uniform(-0.3, 0.3)));
    world.add_box(placed({along + random.uniform(-4, 4), side * 4, 0.7}, {2.1, 0.9, 0.7}));
    const Vector3d tree = between({along - 5, side * 6, 3}, {along + 5, side * 9, 4}, random);
    world.add_box(placed({tree.x(), tree.y(), 1.5}, {0.2, 0.2, 1.5}));
    world.add_ellipsoid(placed(tree, {1.6, 1.6, 1.4}));
  }
  return world;
}

}  // namespace

std::vector<Cloud> scan_subject(Subject subject, const std::vector<double>& positions, int rays,
                                Random& random) {
  const World world = subject == Subject::object ? make_object(random)
                      : subject == Subject::room ? make_room(random)
                                                 : make_street(random);
  const double start = random.uniform(0, kTurn);
  std::vector<Cloud> scans;
  for (const double position : positions) {
    if (subject == Subject::object) {
      const double heading = start + position;
      const Vector3d eye(-0.6 * std::cos(heading), -0.6 * std::sin(heading), 0.15);
      scans.push_back(
          world.scan(eye, fan_of_rays(rays, 1, {heading, -0.245}, {0.36, 0.34}), 1, 2e-4, random));
    } else if (subject == Subject::room) {
      const Vector3d eye(0.3 * position, -0.2 * position, 1.4);
      scans.push_back(world.scan(
          eye, fan_of_rays(rays, 1.4, {start + 0.6 * position, -0.25}, {1.4, 1}), 6, 5e-3, random));
    } else {
      const Vector3d eye(10 * position, 0.5 * position, 1.8);
      scans.push_back(
          world.scan(eye, fan_of_rays(rays, 20, {start, -0.14}, {kTurn, 0.5}), 70, 0.02, random));
    }
  }
  return scans;
}

Case scan_pair(Subject subject, double apart, int rays, Random& random) {
  std::vector<Cloud> scans = scan_subject(subject, {apart, 0}, rays, random);
  Case pair;
  pair.source = std::move(scans[0]);
  pair.target = std::move(scans[1]);
  pair.probes = pair.source(Eigen::indexing::all,
                            Eigen::seq(0, pair.source.cols() - 1, pair.source.cols() / 500 + 1));
  pair.tolerance = 0.02 * radius_of(pair.source);
  return pair;
}

Case scan_in_plan(std::uint64_t seed) {
  constexpr int kRooms = 8;
  Random random(seed);
  const auto sweep = [&](const World& world, const Vector3d& eye, int count) {
    Cloud rays = Cloud::Zero(3, count);
    const double start = random.uniform(0, kTurn);
    for (int k = 0; k < count; ++k)
      rays.col(k) << std::cos(start + kTurn * k / count), std::sin(start + kTurn * k / count), 0;
    return world.scan(eye, rays, 20, 0.01, random);
  };
  Case pair;
  pair.model = Model::rigid2d;
  pair.tolerance = 0.05;
  const int scanned = random.below(kRooms);
  for (int room = 0; room < kRooms; ++room) {
    const Vector3d centre(9.0 * (room % 4), room < 4 ? 0 : 7, 0);
    const Vector3d sizes = between({3, 2.2, 1}, {4.4, 3.4, 1}, random);
    World world;
    world.add_box(placed(centre, sizes));
    for (int piece = 0; piece < 5; ++piece) {
      const double heading = kTurn * (piece + random.uniform(0, 0.8)) / 5;
      const Vector3d extent = between({0.2, 0.2, 1}, {0.7, 0.5, 1}, random);
      world.add_box(placed(
          centre + 0.8 * Vector3d(std::cos(heading), std::sin(heading), 0).cwiseProduct(sizes),
          extent, random.uniform(0, kTurn)));
    }
    for (const double side : {-0.6, 0.6}) {
      const Cloud seen = sweep(world, centre + Vector3d(side, side / 2, 0), 400);
      pair.target.conservativeResize(3, pair.target.cols() + seen.cols());
      pair.target.rightCols(seen.cols()) = seen;
    }
    if (room == scanned) pair.probes = pair.source = sweep(world, centre, 240);
  }
  pair.displace(random);
  return pair;
}

Case displaced_scans(Subject subject, int rays, std::uint64_t seed, Model model) {
  Random random(seed);
  Case pair = scan_pair(subject, 1, rays, random);
  pair.model = model;
  pair.displace(random);
  return pair;
}

}  // namespace pcl_ia::simulation
