#include "core/shapes_to_fit.h"

#include <pcl_ia_registration/points/triangle_tree.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia::test {
namespace {

/// A scan that starts anywhere, with no target of its own.
Case displaced(Cloud scan, double tolerance, Random& random) {
  Case pair;
  pair.probes = pair.source = std::move(scan);
  pair.tolerance = tolerance;
  pair.displace(random);
  return pair;
}

Case scans_of(const Patch& source, const Patch& target, int count, double noise, Random& random) {
  Case pair;
  pair.probes = pair.source = scan_of(source, count, noise, random);
  pair.target = scan_of(target, count, noise, random);
  return pair;
}

Result solve_near_guess(const Case& pair, Options options = {}) {
  options.guess = pair.guess.matrix();
  options.search = Search::local;
  return solve(pair, options);
}

Patch from_behind(const Patch& patch) {
  return [=](double u, double v) { return patch(v, u); };
}

TEST(TriangleTree, FindsTheClosestPointOfAnyTriangle) {
  Random random(1);
  std::vector<Triangle> triangles;
  Points dense;
  for (int k = 0; k < 40; ++k) {
    const Cloud corners =
        (0.3 * random.normal_points(3)).colwise() + Vector3(random.normal_points(1));
    triangles.push_back({corners.col(0), corners.col(1), corners.col(2)});
    for (int a = 0; a <= 50; ++a) {
      for (int b = 0; a + b <= 50; ++b)
        dense.emplace_back(corners * Vector3(a, b, 50 - a - b) / 50);
    }
  }
  const TriangleTree tree(triangles);
  for (const Vector3& query : points_of(random.normal_points(100))) {
    double least = kInfinity;
    for (const Vector3& point : dense) least = std::min(least, (point - query).norm());
    const double found = (tree.closest(query, kInfinity).value().point - query).norm();
    EXPECT_LE(found, least + 1e-12);
    EXPECT_GT(found, least - 0.02);
    EXPECT_FALSE(tree.closest(query, 0.99 * found));
  }
}

TEST(Noise, IsEstimatedAndSharedOutBetweenTheClouds) {
  Random random(1);
  Case pair = scans_of(panel(), panel(), 20000, 0.001, random);
  pair.source = scan_of(panel(), 20000, 0.003, random);
  const Result result = solve(pair);
  EXPECT_NEAR(result.noise, std::hypot(0.001, 0.003), 0.0004);
  EXPECT_NEAR(result.source_noise, 0.003, 0.0005);
  EXPECT_NEAR(result.target_noise, 0.001, 0.0003);
}

TEST(Noise, ThatIsStatedIsReportedAndScalesTheInformation) {
  Random random(1);
  const Case pair = scans_of(panel(), panel(), 8000, 0.001, random);
  Options options;
  options.noise = 0.01;
  const Result result = solve(pair, options);
  EXPECT_EQ(result.noise, 0.01);
  options.noise = 0.02;
  EXPECT_NEAR(result.information(2, 2) / solve(pair, options).information(2, 2), 4, 0.3);
  for (const double wrong : {-1.0, kInfinity, std::nan("")}) {
    options.noise = wrong;
    const Result refused = solve(pair, options);
    EXPECT_EQ(refused.stop_reason, StopReason::invalid_input);
    EXPECT_EQ(refused.message.rfind("noise is ", 0), 0U) << refused.message;
  }
}

TEST(MeshFit, ReachesTheBoundOfAllPointsWithTheMeshOnEitherSide) {
  Random random(2);
  TestMesh cad;
  cad.add(panel(), 40);
  const MeshSample exact = sample_mesh(detail::view_of_matrix(cad.vertices), cad.faces, 100000);
  constexpr double kNoise = 0.0005;
  // The Cramér-Rao bound is about 0.05 of the noise.
  const Case pair = displaced(
      Cloud::Map(exact.coordinates.data(), 3, 100000) + kNoise * random.normal_points(100000),
      0.1 * kNoise, random);
  const Result onto = align(pair.source, cad.mesh());
  EXPECT_TRUE(is_right(pair, onto));
  EXPECT_NEAR(onto.noise, kNoise, 0.15 * kNoise);
  EXPECT_EQ(onto.target_noise, 0);
  Result from = align(cad.mesh(), pair.source);
  EXPECT_GT(from.overlap, 0.95);
  from.transformation = from.transformation.inverse().eval();
  EXPECT_TRUE(is_right(pair, from));
}

TEST(MeshFit, NamesAFaultyMesh) {
  TestMesh cad;
  cad.add(panel(), 2);
  cad.faces.corners[0] = 99;
  EXPECT_EQ(align(cad.vertices, cad.mesh()).message,
            "as the target, a face of the mesh names vertex 99, but there are 9");
}

TEST(ThinWall, GetsAScanOnTheRightFaceOfItsMeshOrItsCloud) {
  constexpr double kHalf = 0.007;
  Random random(3);
  TestMesh sheet;
  sheet.add(panel(kHalf), 80);
  sheet.add(from_behind(panel(-kHalf)), 80);
  Cloud both(3, 300000);
  both << scan_of(panel(kHalf), 150000, 0.0002, random),
      scan_of(panel(-kHalf), 150000, 0.0002, random);
  for (const double side : {-kHalf, kHalf}) {
    const Case pair = displaced(scan_of(panel(side), 15000, 0.0002, random), kHalf / 4, random);
    EXPECT_TRUE(is_right(pair, align(pair.source, sheet.mesh()))) << side;
    EXPECT_TRUE(is_right(pair, align(pair.source, both))) << side;
  }
}

TEST(ThinWall, WithLikeFacesIsSettledByTheSensorsSideUnlessTheWindingIsMixed) {
  constexpr double kHalf = 0.007;
  const auto raised = [](double by) {
    return [=](double u, double v) { return Vector3(panel()(u, v) + Vector3(0, 0, by)); };
  };
  Random random(4);
  TestMesh sheet;
  sheet.add(raised(kHalf), 80);
  sheet.add(from_behind(raised(-kHalf)), 80);
  TestMesh mixed = sheet;
  for (std::size_t k = 0; k < mixed.faces.corners.size(); k += 9)
    std::swap(mixed.faces.corners[k], mixed.faces.corners[k + 1]);
  for (const double side : {-1, 1}) {
    const Case pair =
        displaced(scan_of(raised(side * kHalf), 10000, 0.001, random), kHalf / 4, random);
    EXPECT_TRUE(align(pair.source, sheet.mesh()).ambiguous);
    Options options;
    options.source_sensor.origin = pair.truth.inverse() * Vector3(1.5, 1, 5 * side);
    const Result result = align(pair.source, sheet.mesh(), options);
    EXPECT_TRUE(is_right(pair, result)) << side;
    EXPECT_FALSE(result.ambiguous);
    EXPECT_TRUE(align(pair.source, mixed.mesh(), options).ambiguous);
  }
}

// Only the floor, or only the ceiling, would fit more exactly: on the far face of its slab.
TEST(ThinWall, LeavesARoomThatIsBuiltTooHighBetweenItsSlabs) {
  constexpr double kSlab = 0.3;
  const auto level = [](double z) -> Patch {
    return [=](double u, double v) { return Vector3(15 * u, 9 * v, z); };
  };
  const auto wall = [](const Vector3& from, const Vector3& to) -> Patch {
    return
        [=](double u, double v) { return Vector3(from + u * (to - from) + Vector3(0, 0, 3 * v)); };
  };
  const std::array walls{wall({0, 0, 0}, {15, 0, 0}), wall({0, 0, 0}, {0, 9, 0}),
                         wall({6, 9, 0}, {15, 3, 0})};
  TestMesh storey;
  for (const double z : {-kSlab, 0.0, 3.0, 3 + kSlab}) storey.add(level(z), 1);
  for (const Patch& one : walls) storey.add(one, 1);
  Random random(5);
  Cloud scan(3, 20000);
  scan << scan_of(level(0), 6000, 0.002, random), scan_of(level(3.03), 8000, 0.002, random),
      scan_of(walls[0], 2000, 0.002, random), scan_of(walls[1], 2000, 0.002, random),
      scan_of(walls[2], 2000, 0.002, random);
  const Case pair = displaced(random.shuffled(scan), 0.05, random);
  Options options;
  options.guess = pair.truth.matrix();
  EXPECT_TRUE(is_right(pair, align(pair.source, storey.mesh(), options)));
}

TEST(WeakDirection, OfAFewPointsOnARoundedShapeIsFitted) {
  const Patch head = [](double u, double v) {
    const double tilt = 0.05 + 2 * u;
    const double turn = simulation::kTurn * v;
    const Vector3 way(std::sin(tilt) * std::cos(turn), std::sin(tilt) * std::sin(turn),
                      std::cos(tilt));
    return Vector3(way.cwiseProduct(Vector3(98, 80, 89)));
  };
  TestMesh skin;
  skin.add(head, 80);
  Random random(5);
  Case pair;
  pair.probes = pair.source = scan_of(head, 200, 0.5, random);
  pair.tolerance = 1.5;
  Options options;
  options.search = Search::local;
  options.guess =
      (Eigen::Translation3d(3, -2, 2) * Eigen::AngleAxisd(0.09, Vector3(2, 1, 2) / 3)).matrix();
  const Result result = align(pair.source, skin.mesh(), options);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_EQ(result.free_directions, 0);
}

TEST(WeakDirection, OfACorridorWithPilastersUndoesASlip) {
  for (const double slip : {-0.2, 0.15}) {
    Case pair = corridor_scans(true, 1);
    pair.guess = Eigen::Translation3d(slip, 0, 0) * pair.truth;
    const Result result = solve_near_guess(pair);
    EXPECT_TRUE(is_right(pair, result)) << slip;
    EXPECT_EQ(result.free_directions, 0);
  }
}

TEST(FreeDirection, OfABareCorridorOrPlaneStaysAtTheGuess) {
  Case corridor = corridor_scans(false, 1);
  corridor.truth = Eigen::Translation3d(0.2, 0, 0) * corridor.truth;
  corridor.guess = Eigen::Translation3d(0, 0.04, 0) * corridor.truth;
  const Result along = solve_near_guess(corridor);
  EXPECT_TRUE(is_right(corridor, along));
  EXPECT_EQ(along.free_directions, 1);

  Random random(6);
  const Patch flat = [](double u, double v) { return Vector3(3 * u, 2 * v, 0); };
  Case plane = scans_of(flat, flat, 10000, 0.004, random);
  plane.truth = Eigen::Translation3d(0.1, -0.05, 0) * Eigen::AngleAxisd(0.03, Vector3::UnitZ());
  plane.guess = Eigen::Translation3d(0, 0, 0.02) * plane.truth;
  plane.tolerance = 0.001;
  const Result across = solve_near_guess(plane);
  EXPECT_TRUE(is_right(plane, across));
  EXPECT_EQ(across.free_directions, 3);
}

TEST(WeakDirection, HasTheInformationThatNoisyRepeatsShow) {
  constexpr int kRepeats = 30;
  // Waves that are strong across y, and along x barely steeper than the noise of the normals.
  const Patch waves = [](double u, double v) {
    return Vector3(3 * u, 2 * v, 0.1 * std::sin(9 * v) + 0.012 * std::sin(14 * u));
  };
  Random random(7);
  double scatter = 0;
  double claimed = 0;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    Case pair = scans_of(waves, waves, 8000, 0.004, random);
    pair.guess = Eigen::Translation3d(0.03, 0, 0);
    const Result result = solve_near_guess(pair);
    ASSERT_EQ(result.free_directions, 0) << repeat;
    scatter += square(result.transformation(0, 3));
    claimed += inverse_of(result.information)(0, 0);
  }
  // Standard deviations within a factor of 1.7.
  EXPECT_GT(scatter / claimed, 0.35);
  EXPECT_LT(scatter / claimed, 2.9);
}

TEST(UnchangedPart, IsFittedWhereASideOrTheMiddleHasRisen) {
  const Patch ground = [](double u, double v) {
    return Vector3(100 * u, 100 * v,
                   1.5 * std::sin(23 * u) * std::sin(17 * v) + std::sin(9 * u + 5 * v));
  };
  const std::array<std::function<bool(double, double)>, 2> risen{
      [](double u, double v) { return u + 0.5 * v > 0.9; },
      [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) < 0.35; }};
  Random random(8);
  for (const auto& has_risen : risen) {
    Case pair = scans_of(ground, ground, 30000, 0.02, random);
    for (auto point : pair.source.colwise())
      point.z() += has_risen(point.x() / 100, point.y() / 100) ? 0.6 : 0;
    pair.guess = Eigen::Translation3d(0.5, -0.7, 0.3);
    pair.tolerance = 0.03;
    Options options;
    options.distances = true;
    const Result result = solve_near_guess(pair, options);
    EXPECT_TRUE(is_right(pair, result));
    EXPECT_LT(result.noise, 0.05);
    int mislabelled = 0;
    for (int k = 0; k < pair.source.cols(); ++k)
      mislabelled +=
          result.inliers.at(k) == has_risen(pair.source(0, k) / 100, pair.source(1, k) / 100) ? 1
                                                                                              : 0;
    EXPECT_LT(mislabelled, 600);
    options.noise = 0.03;
    EXPECT_TRUE(is_right(pair, solve_near_guess(pair, options)));
  }
}

TEST(Distances, AreSignedWhereTheTargetHasSides) {
  Random random(9);
  Cloud scan = scan_of(panel(), 10000, 0.0002, random);
  scan.col(0) = panel(0.05)(0.8, 0.8);
  scan.col(1) = panel(-0.03)(0.8, 0.8);
  scan.col(2).setConstant(std::nan(""));
  const Cloud source = random.motion(Model::rigid3d, 5) * scan;
  Options options;
  options.distances = true;
  const auto expect_distances = [&](const Result& result, double behind) {
    ASSERT_EQ(result.distances.size(), 10000U);
    EXPECT_NEAR(result.distances[0], 0.05, 0.001);
    EXPECT_NEAR(result.distances[1], behind, 0.001);
    EXPECT_TRUE(std::isnan(result.distances[2]));
    EXPECT_FALSE(result.inliers[0] || result.inliers[1] || result.inliers[2]);
    EXPECT_GT(std::count(result.inliers.begin(), result.inliers.end(), true), 9500);
  };
  TestMesh cad;
  cad.add(panel(), 120);
  expect_distances(align(source, cad.mesh(), options), -0.03);
  std::swap(cad.faces.corners[300], cad.faces.corners[301]);
  expect_distances(align(source, cad.mesh(), options), 0.03);
  const Cloud cloud = scan_of(panel(), 30000, 0.0002, random);
  expect_distances(align(source, cloud, options), 0.03);
  options.target_sensor.origin = Vector3(1.5, 1, 5);
  expect_distances(align(source, cloud, options), -0.03);
  EXPECT_TRUE(align(source, cloud).distances.empty());
}

}  // namespace
}  // namespace pcl_ia::test
