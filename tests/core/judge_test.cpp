#include "core/shapes_to_fit.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/judge/log_odds.h>
#include <pcl_ia_registration/pipeline/readings.h>

#include <set>

namespace pcl_ia::test {
namespace {

Case displaced_pair(Model model, Cloud source, Cloud target, double tolerance, Random& random) {
  Case pair{model, std::move(source), std::move(target), Eigen::Affine3d::Identity(), {}};
  pair.probes = pair.source.leftCols(std::min<Eigen::Index>(pair.source.cols(), 300));
  pair.tolerance = tolerance;
  pair.displace(random);
  return pair;
}

TEST(LogOdds, EveryMeasurementButTheLastHasACurveAndEveryCurveIsMonotone) {
  std::set<Measure> used;
  for (const Curve& curve : fitted_curves()) {
    used.insert(curve.measure);
    EXPECT_LT(curve.low, curve.high);
    EXPECT_TRUE(std::is_sorted(curve.values.begin(), curve.values.end()) ||
                std::is_sorted(curve.values.rbegin(), curve.values.rend()));
  }
  EXPECT_EQ(size_of(used), kMeasures - 1);
}

TEST(LogOdds, AMeasurementThatDoesNotApplyAddsNothingAndExplanationsAddTheirOdds) {
  Evidence evidence;
  evidence[Measure::lead] = 10;
  EXPECT_EQ(log_odds_of(evidence), kNoSupport);
  evidence = {};
  evidence[Measure::coincidence] = 0.6;
  const double points = log_odds_of(evidence);
  EXPECT_EQ(points, log_odds_of(OddsTerm::points, evidence));
  evidence[Measure::proximity] = 4;
  EXPECT_NEAR(std::exp(log_odds_of(evidence)),
              std::exp(points) + std::exp(log_odds_of(OddsTerm::contained, evidence)) +
                  std::exp(log_odds_of(OddsTerm::loose, evidence)),
              1e-6);
  const double before = log_odds_of(evidence);
  evidence[Measure::likelihood_ratio] = 3;
  EXPECT_NEAR(log_odds_of(evidence), before + 3, 1e-9);
}

TEST(Confidence, IsHighForAClearPoseAndLowForUnrelatedScans) {
  Case pair = simulation::displaced_scans(simulation::Subject::object, 12000, 3);
  EXPECT_GT(solve(pair).confidence, 0.99);
  pair.target = simulation::displaced_scans(simulation::Subject::object, 12000, 4).target;
  EXPECT_LT(solve(pair).confidence, 0.2);
  pair.target.resize(3, 0);
  EXPECT_EQ(solve(pair).confidence, 0);
}

TEST(Confidence, TheUserSetsTheBar) {
  Case pair = simulation::displaced_scans(simulation::Subject::object, 6000, 3);
  Options options;
  options.effort = Effort::fast;
  options.min_confidence = 1 - 1e-15;
  const Result strict = solve(pair, options);
  EXPECT_LT(pair.error(strict.transformation), pair.tolerance);
  EXPECT_FALSE(strict.converged);
  EXPECT_NE(strict.message.find("min_confidence"), std::string::npos) << strict.message;

  pair.target = simulation::displaced_scans(simulation::Subject::object, 6000, 4).target;
  options.min_confidence = 0;
  EXPECT_TRUE(solve(pair, options).converged);
  for (const double wrong : {-0.1, 1.0, std::nan("")}) {
    options.min_confidence = wrong;
    EXPECT_EQ(solve(pair, options).message.rfind("min_confidence is ", 0), 0U) << wrong;
  }
}

/// The walls of random rooms, as the occupied cells of a grid.
Cloud occupancy_grid(Random& random) {
  std::set<std::pair<int, int>> cells;
  for (int wall = 0; wall < 60; ++wall) {
    const int x = random.below(300);
    const int y = random.below(300);
    for (int k = 20 + random.below(60); k > 0; --k)
      cells.insert(wall % 2 == 0 ? std::pair(x + k, y) : std::pair(x, y + k));
  }
  Points points;
  for (const auto& [x, y] : cells) points.emplace_back(0.05 * x, 0.05 * y, 0);
  return cloud_of(points);
}

TEST(Lattices, CellsThatCoincideAreNoEvidenceAndNoCertificate) {
  Random random(1);
  for (int draw = 0; draw < 3; ++draw) {
    const Cloud grid = occupancy_grid(random);
    const Result apart =
        solve(displaced_pair(Model::rigid2d, grid, occupancy_grid(random), 0, random));
    EXPECT_FALSE(apart.converged) << draw;
    EXPECT_FALSE(apart.certified) << draw;
    const Eigen::Index kept = grid.cols() * 3 / 4;
    const Case pair =
        displaced_pair(Model::rigid2d, grid.leftCols(kept), grid.rightCols(kept), 0.02, random);
    EXPECT_TRUE(is_right(pair, solve(pair))) << draw;
  }
}

TEST(Certificate, OfARefusedFitIsGivenOnlyOnRequest) {
  Random random(2);
  Case pair{
      Model::similarity2d, random.uniform_points(12, 2), random.uniform_points(12, 2), {}, {}};
  // Any two points fit any other two exactly.
  Options options;
  options.matches = 2;
  const Result unasked = solve(pair, options);
  EXPECT_FALSE(unasked.converged);
  EXPECT_FALSE(unasked.certified);
  options.certify = true;
  EXPECT_TRUE(solve(pair, options).certified);
}

TEST(Handedness, MirrorImagesOfRoomsAreRefusedAndNamedWhereNothingElseSpeaksAgainstThem) {
  constexpr int kRooms = 24;
  int converged = 0;
  int named = 0;
  for (int seed = 0; seed < kRooms; ++seed) {
    Case pair = simulation::displaced_scans(simulation::Subject::room, 10000, seed);
    pair.source.row(0) *= -1;
    const Result result = solve(pair);
    converged += result.converged ? 1 : 0;
    // Any limit on rotation rules out a mirror image, so this is the verdict without that test.
    Options untested;
    untested.max_rotation = std::nextafter(kPi, 0);
    if (result.converged || !solve(pair, untested).converged) continue;
    EXPECT_NE(result.message.find("mirror"), std::string::npos) << seed << result.message;
    ++named;
  }
  EXPECT_LE(converged, most_of(kRooms, 0.06));  // The manual's rate.
  EXPECT_GT(named, 0);
}

TEST(Echoes, WhoseNoiseExceedsTheirSpacingAreFittedFromAGuess) {
  Random random(6);
  const Cloud reflectors = Vector3(20, 20, 2).asDiagonal() * random.uniform_points(60);
  const auto echoes = [&](int count) {
    Cloud points = 0.4 * random.normal_points(count);
    for (auto point : points.colwise()) point += reflectors.col(random.below(60));
    return points;
  };
  Options options;
  options.guess.topRightCorner<3, 1>() = Vector3(0.7, -0.7, 0.2);
  const Case pair{Model::rigid3d, echoes(300), echoes(10000), Eigen::Affine3d::Identity(),
                  reflectors,     0.25};
  for (const Search scope : {Search::global, Search::local}) {
    options.search = scope;
    EXPECT_TRUE(is_right(pair, solve(pair, options)));
  }
}

/// The share beyond three planes that the judge sees at the true pose.
double relief_of(const Case& pair) {
  const Options options;
  const CloudStore source(detail::view_of_matrix(pair.source));
  const CloudStore target(detail::view_of_matrix(pair.target));
  pcl_ia::Run run(options);
  const std::unique_ptr<Reading> reading = Readings(source, target, options, run).read({});
  reading->admit(Descent::surface);
  const Pose truth = reading->scene().from_user(pair.truth.matrix());
  return std::exp(
      reading->evaluate({truth}, Descent::surface, Origin::guess).evidence[Measure::relief]);
}

TEST(Relief, OfALumpyBodyShowsInAFewOfItsPointsToo) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Case pair = simulation::scan_pair(simulation::Subject::object, 0.02, 20000, random);
    const double of_all = relief_of(pair);
    pair.source = Cloud(random.shuffled(pair.source).leftCols(150));
    EXPECT_GT(relief_of(pair), of_all / 3) << seed;
  }
}

/// Points that fill a ball or a disc, but for holes at these places.
Cloud filled_but_for(const Cloud& holes, double radius, int count, int dimensions, Random& random) {
  Points points;
  while (size_of(points) < count) {
    const Vector3 point = random.uniform_points(1, dimensions);
    if (point.norm() < 1 && (holes.colwise() - point).colwise().norm().minCoeff() > radius)
      points.push_back(point);
  }
  return cloud_of(points);
}

TEST(FilledClouds, AreAlignedByTheirOutlinesThoughNoPointIsInBoth) {
  Random random(3);
  for (const auto& [model, radius, count, draws] :
       {std::tuple{Model::rigid2d, 0.1, 10000, 12}, {Model::rigid3d, 0.27, 40000, 3}}) {
    const int dimensions = simulation::dimensions_of(model);
    const auto draw = [&, radius = radius, count = count](const Cloud& holes) {
      return filled_but_for(holes, radius, count, dimensions, random);
    };

    // An outline is known to within the gaps between random points, which are 1.5 spacings.
    const double spacing =
        std::pow((dimensions == 2 ? 1 : 4.0 / 3) * kPi / count, 1.0 / dimensions);
    int unrelated = 0;
    for (int k = 0; k < draws; ++k) {
      const Cloud holes = random.uniform_points(40, dimensions);
      const Cloud target = draw(holes);
      Case pair = displaced_pair(model, draw(holes), target, 1.5 * spacing, random);
      Options options;
      options.distances = true;
      const Result result = solve(pair, options);
      EXPECT_TRUE(is_right(pair, result)) << model << k;
      // They are from all of the target, and not from its outline.
      ASSERT_EQ(size_of(result.distances), count);
      EXPECT_LT(*std::max_element(result.distances.begin(), result.distances.end()), 4 * spacing);
      pair.target = draw(random.uniform_points(40, dimensions));
      unrelated += solve(pair).converged ? 1 : 0;
    }
    // They share their rim, which the manual says misleads one time in ten.
    EXPECT_LE(unrelated, most_of(draws, 0.1)) << model;
  }
}

/// A wheel of nine lobes with a raised rim on one face, and perhaps a slot in its bore.
std::vector<Patch> lobed_wheel(bool has_slot) {
  const auto at = [](double u, double radius, double z) {
    return Vector3(radius * std::cos(2 * kPi * u), radius * std::sin(2 * kPi * u), z);
  };
  const auto bore = [=](double u) { return has_slot && u > 0.3 && u < 0.36 ? 0.38 : 0.3; };
  const auto rim = [](double u) { return 1 + 0.1 * std::cos(18 * kPi * u); };
  const auto face = [=](double slope) {
    return [=](double u, double v) {
      const double radius = bore(u) + v * (rim(u) - bore(u));
      return at(u, radius, slope > 0 ? 0.2 + slope * radius : 0);
    };
  };
  return {face(0), face(0.2),
          [=](double u, double v) { return at(u, rim(u), v * (0.2 + 0.2 * rim(u))); },
          [=](double u, double v) { return at(u, bore(u), v * (0.2 + 0.2 * bore(u))); }};
}

Result align_wheel(bool has_slot, double noise, Random& random, Case& pair) {
  TestMesh wheel;
  Points scan;
  for (const Patch& patch : lobed_wheel(has_slot)) {
    wheel.add(patch, 180);
    for (const Vector3& point :
         points_of(scan_of(patch, scan.size() < 30000 ? 15000 : 4000, noise, random)))
      scan.push_back(point);
  }
  pair = displaced_pair(Model::rigid3d, random.shuffled(cloud_of(scan)), {}, 0.01, random);
  return align(pair.source, wheel.mesh());
}

TEST(CloseRivals, OneSlotDecidesAmongTheTurnsOfAWheel) {
  Random random(4);
  for (const double noise : {0.001, 0.001, 0.001, 0.0}) {
    Case pair;
    const Result result = align_wheel(true, noise, random, pair);
    EXPECT_TRUE(is_right(pair, result)) << noise;
    EXPECT_FALSE(result.ambiguous) << noise;
  }
}

TEST(CloseRivals, ATrueSymmetryIsConvergedAndAmbiguous) {
  Random random(5);
  for (const double noise : {0.001, 0.0}) {
    Case pair;
    const Result result = align_wheel(false, noise, random, pair);
    EXPECT_TRUE(result.converged) << noise << result.message;
    EXPECT_TRUE(result.ambiguous) << noise;
    EXPECT_GT(result.confidence, 0.9) << noise;
    const Eigen::AngleAxisd turn(
        (Eigen::Affine3d(result.transformation) * pair.truth.inverse()).linear());
    EXPECT_NEAR(std::remainder(turn.angle(), 2 * kPi / 9), 0, 0.01) << noise;
  }
}

}  // namespace
}  // namespace pcl_ia::test
