#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/world.h"

namespace pcl_ia::test {
namespace {

Case turned_round(const Case& pair) {
  return {pair.model,    pair.target, pair.source, pair.truth.inverse(), pair.truth * pair.probes,
          pair.tolerance};
}

Case probed_object(int count, std::uint64_t seed) {
  Random random(seed);
  Case pair = simulation::scan_pair(simulation::Subject::object, 0.02, 20000, random);
  pair.probes = pair.source = random.shuffled(pair.source).leftCols(count);
  pair.tolerance = 0.003;
  pair.displace(random);
  return pair;
}

Options proving_within(double distance) {
  Options options;
  options.certify = true;
  options.within = distance;
  return options;
}

TEST(Part, AFewProbesAreFoundByTheSolverWhicheverCloudTheyAre) {
  const Case pair = probed_object(25, 1);
  for (const Case& either : {pair, turned_round(pair)}) {
    const Result result = solve(either);
    EXPECT_TRUE(is_right(either, result));
    EXPECT_GT(result.work.cells, 0U);
    EXPECT_EQ(result.problem.source_size, static_cast<std::size_t>(either.source.cols()));
    EXPECT_FALSE(result.problem.sampled);
  }
}

TEST(Part, ProbesOfAnotherObjectAreRefused) {
  Case pair = probed_object(25, 2);
  pair.target = probed_object(25, 3).target;
  EXPECT_FALSE(solve(pair).converged);
}

TEST(Part, AScanIsFoundAndProvedInAPlanEitherWayRound) {
  for (int seed = 0; seed < 3; ++seed) {
    const Case pair = simulation::scan_in_plan(seed);
    for (const Case& either : {pair, turned_round(pair)}) {
      Options options = proving_within(0.5);
      std::vector<double> closed;
      options.progress = [&](const Progress& progress) {
        if (!progress.open_cells.empty()) closed.push_back(progress.closed);
        return true;
      };
      const Result result = solve(either, options);
      EXPECT_TRUE(is_right(either, result)) << seed;
      EXPECT_TRUE(result.certified) << result.stop_reason;
      EXPECT_EQ(result.problem.within, 0.5);
      EXPECT_TRUE(!closed.empty() && std::is_sorted(closed.begin(), closed.end()));
    }
  }
}

TEST(Part, AnEquallyGoodPlaceIsTheRunnerUpAndNothingIsCertified) {
  Case pair = simulation::scan_in_plan(4);
  const Cloud plan = pair.target;
  pair.target.resize(3, 2 * plan.cols());
  pair.target << plan, plan.colwise() + Vector3(0, 20, 0);
  const Result result = solve(pair, proving_within(0.5));
  EXPECT_FALSE(result.certified);
  EXPECT_TRUE(result.ambiguous);
  EXPECT_EQ(result.stop_reason, StopReason::rival_found);
  ASSERT_FALSE(result.runners_up.empty());
  EXPECT_NEAR(std::abs(result.runners_up[0].transformation(1, 3) - result.transformation(1, 3)), 20,
              0.5);
}

// All rooms are boxes of about one size, and several share half of their outline with the scan.
TEST(Part, AScanOfARoomThatIsNotInThePlanSeldomConverges) {
  int converged = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Case pair = simulation::scan_in_plan(seed);
    pair.target = simulation::scan_in_plan(seed + 10).target;
    const Result result = solve(pair);
    EXPECT_LT(result.confidence, 0.99) << seed;
    converged += result.converged ? 1 : 0;
  }
  EXPECT_LE(converged, most_of(40, 0.01));  // The manual's rate for look-alikes.
}

TEST(Part, TheConcaveSolverNeedsNoStarts) {
  Options options;
  options.solver = Solver::concave;
  for (const Case& pair : {simulation::scan_in_plan(5), cluttered_shape(Model::similarity2d, 1),
                           cluttered_shape(Model::scale3d, 1)}) {
    options.matches = pair.matches;
    const Result result = solve(pair, options);
    EXPECT_TRUE(is_right(pair, result)) << pair.model;
    for (const Stage& stage : result.stages) EXPECT_NE(stage.name, "starts");
  }
}

TEST(Part, TheConcaveSolverFindsAnAffineMapFromHalfOfTheMatches) {
  for (int seed = 0; seed < 3; ++seed) {
    const Case pair = cluttered_shape(Model::affine2d, seed);
    Options options;
    options.solver = Solver::concave;
    options.effort = Effort::fast;
    options.matches = pair.matches / 2;
    EXPECT_TRUE(is_right(pair, solve(pair, options))) << seed;
  }
}

TEST(Part, APieceInOtherUnitsIsFoundByItsScale) {
  constexpr double kNoise = 0.01;
  Random random(6);
  simulation::World town;
  town.add_box(simulation::placed({0, 0, -1}, {99, 99, 1}));
  for (int house = 0; house < 150; ++house) {
    // From above, level roofs would fix a shift only to about the spacing of the points.
    const Eigen::Translation3d place(30 * random.uniform_points(1, 2));
    const Eigen::AngleAxisd pitch(0.4, Vector3(random.normal_points(1, 2)).normalized());
    const Vector3 halves = Vector3(1.2, 1.2, 1.5) + 0.7 * random.uniform_points(1);
    town.add_box(place * pitch * simulation::placed({0, 0, 0}, halves, random.uniform(0, 3)));
  }
  const auto flight = [&](const Vector3& eye, double width, int rays) {
    Cloud down = width / eye.z() * random.uniform_points(rays, 2);
    down.row(2).setConstant(-1);
    return town.scan(eye, down.colwise().normalized(), 200, kNoise, random);
  };
  const Cloud piece = 7 * flight({12, -9, 60}, 6, 2500);
  Case pair{Model::similarity3d,
            piece,
            flight({0, 0, 60}, 30, 70000),
            Eigen::Affine3d(Eigen::Scaling(1.0 / 7)),
            piece,
            3 * kNoise};
  pair.displace(random);
  EXPECT_TRUE(is_right(pair, solve(pair)));
}

/// A bar with an arm and a tab, each at the given place along it.
simulation::World plate_with(double arm, double tab) {
  simulation::World plate;
  plate.add_box(simulation::placed({0, 0, 4}, {40, 12, 4}));
  plate.add_box(simulation::placed({arm, 22, 4}, {12, 20, 4}));
  plate.add_box(simulation::placed({tab, -16, 4}, {8, 8, 4}, 0.4));
  return plate;
}

simulation::World usual_plate() {
  return plate_with(28, -20);
}

/// The part as a whole model, and a depth picture of `scene` on a table.
Case model_on_a_table(const simulation::World& part, simulation::World scene, double noise,
                      std::uint64_t seed) {
  Random random(seed);
  Case pair;
  for (int view = 0; view < 8; ++view) {
    const Vector3 eye =
        300 * Vector3(view % 2 - 0.5, view % 4 < 2 ? 0.5 : -0.5, view < 4 ? 0.6 : -0.6);
    const Cloud aims = (55 * random.uniform_points(9000)).colwise() - eye;
    const Cloud seen = part.scan(eye, aims.colwise().normalized(), 999, 0, random);
    pair.source.conservativeResize(3, pair.source.cols() + seen.cols());
    pair.source.rightCols(seen.cols()) = seen;
  }
  scene.add_box(simulation::placed({0, 0, -5}, {999, 999, 5}));
  pair.target =
      scene.scan({-200, 0, 500}, simulation::fan_of_rays(50000, 1, {0, -1.19}, {1.1, 0.45}), 2000,
                 noise, random);
  pair.probes = pair.source;
  pair.tolerance = 1.5;
  pair.displace(random);
  return pair;
}

Case plate_on_a_table(const simulation::World& scene, std::uint64_t seed) {
  return model_on_a_table(usual_plate(), scene, 0.15, seed);
}

TEST(ModelInAScene, AFlatPartIsFixedByItsOutlineWhicheverCloudItIs) {
  const Case pair = plate_on_a_table(usual_plate(), 1);
  EXPECT_TRUE(is_right(pair, solve(pair)));
  EXPECT_TRUE(is_right(turned_round(pair), solve(turned_round(pair))));
}

TEST(ModelInAScene, ARoundPartConvergesAtAnyTurnAboutItsAxis) {
  // A body of revolution with no other symmetry: a flat bulb with a knob on one side.
  const auto add_part = [](simulation::World& world, const Eigen::Affine3d& pose) {
    world.add_ellipsoid(pose * simulation::placed({0, 0, 0}, {40, 40, 25}));
    world.add_ellipsoid(pose * simulation::placed({0, 0, 30}, {15, 15, 35}));
  };
  simulation::World part;
  add_part(part, Eigen::Affine3d::Identity());
  for (int seed = 0; seed < 3; ++seed) {
    const Eigen::Affine3d lying =
        Eigen::Translation3d(0, 0, 40) *
        Eigen::AngleAxisd(1.9, Vector3(std::cos(seed), std::sin(seed), 0));
    simulation::World scene;
    add_part(scene, lying);
    const Case pair = model_on_a_table(part, scene, 1.5, seed);
    const Result result = solve(pair);
    EXPECT_TRUE(result.converged && result.ambiguous) << seed << result.message;
    const Eigen::Affine3d found = Eigen::Affine3d(result.transformation) * pair.truth.inverse();
    for (const Vector3& on_axis : {Vector3(0, 0, 0), Vector3(0, 0, 60)})
      EXPECT_LT((found * on_axis - lying * on_axis).norm(), 3) << seed;
  }
}

TEST(ModelInAScene, TheEmptyTableIsRefused) {
  for (int seed = 0; seed < 2; ++seed) {
    const Result result = solve(plate_on_a_table({}, seed));
    EXPECT_FALSE(result.converged);
    EXPECT_FALSE(result.message.empty());
  }
}

TEST(ModelInAScene, APartThatOnlyResemblesTheModelIsRefused) {
  for (const double arm : {20, 10})
    EXPECT_FALSE(solve(plate_on_a_table(plate_with(arm, -5), 1)).converged) << arm;
}

// Rays on a grid and a model on a grid coincide point for point, in any place.
TEST(ModelInAScene, AThinPartOnALatticeIsNotFoundInTheLatticeOfATable) {
  const auto sheet = [](int width, int length, double height) {
    Cloud points(3, width * length);
    for (int x = 0, k = 0; x < width; ++x) {
      for (int y = 0; y < length; ++y) points.col(k++) = Vector3(x, y, height);
    }
    return points;
  };
  for (int seed = 0; seed < 3; ++seed) {
    Random random(seed);
    Case pair;
    pair.source.resize(3, 2 * 60 * 75);
    pair.source << sheet(60, 75, 0), sheet(60, 75, 3.3);
    pair.target = sheet(260, 260, 0);
    pair.target.row(2) = 0.15 * random.normal_points(pair.target.cols()).row(0);
    pair.target = random.motion(Model::rigid3d, 300) * pair.target;
    pair.displace(random);
    EXPECT_FALSE(solve(pair).converged) << seed;
  }
}

// The room is a box, so its two ends are alike but for the furniture.
TEST(Verdict, SeldomTakesOneEndOfARoomForTheOther) {
  int converged = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Case pair = simulation::scan_pair(simulation::Subject::room, 5, 12000, random);
    pair.displace(random);
    converged += solve(pair).converged ? 1 : 0;
  }
  EXPECT_LE(converged, 1);
}

}  // namespace
}  // namespace pcl_ia::test
