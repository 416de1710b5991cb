// What the manual promises of guesses, local searches and runs that are cut short.

#include "core/shapes_to_fit.h"
#include "simulation/scans.h"

namespace pcl_ia::test {
namespace {

using simulation::Subject;

/// Cancels at the callback's call of this number, and counts the calls.
Result cut_at(const Case& pair, int step, int& steps, Options options = {}) {
  steps = 0;
  options.progress = [&](const Progress& /*progress*/) { return steps++ != step; };
  return solve(pair, options);
}

enum class Hard { mirrored, unrelated, low_overlap };

class CutShort : public ::testing::TestWithParam<Hard> {
 protected:
  static Case drawn(int seed) {
    Random random(seed);
    const Subject subject = seed % 2 == 0 ? Subject::room : Subject::object;
    Case pair =
        simulation::scan_pair(subject, GetParam() == Hard::low_overlap ? 1.7 : 0.7, 6000, random);
    if (GetParam() == Hard::mirrored) pair.source.row(0) *= -1;
    if (GetParam() == Hard::unrelated)
      pair.target = simulation::scan_pair(subject, 1, 6000, random).target;
    if (GetParam() != Hard::low_overlap) pair.tolerance = 0;
    pair.displace(random);
    return pair;
  }
};

TEST_P(CutShort, AtAnyStepOrWithInstancesNoWrongPoseConvergesThatAFullRunRefuses) {
  int cuts = 0;
  for (int seed = 0; seed < 4; ++seed) {
    const Case pair = drawn(seed);
    const auto is_false = [&](const Result& result) {
      return result.converged && pair.error(result.transformation) > pair.tolerance;
    };
    int steps = 0;
    const Result full = cut_at(pair, -1, steps);
    EXPECT_NE(full.stop_reason, StopReason::cancelled);
    if (is_false(full)) continue;
    for (int step = 0, unused = 0; step < steps; ++step) {
      const Result cut = cut_at(pair, step, unused);
      EXPECT_FALSE(is_false(cut)) << seed << ' ' << step << ' ' << cut.confidence;
      // Only a run that had nothing left to skip may end as usual.
      if (cut.stop_reason != StopReason::cancelled) {
        EXPECT_EQ(cut.transformation, full.transformation) << seed << ' ' << step;
      }
      cuts += cut.stop_reason == StopReason::cancelled ? 1 : 0;
    }
    Options options;
    options.instances = 1;
    EXPECT_FALSE(is_false(solve(pair, options))) << seed;
  }
  EXPECT_GT(cuts, 8);
}

INSTANTIATE_TEST_SUITE_P(Kinds, CutShort,
                         ::testing::Values(Hard::mirrored, Hard::unrelated, Hard::low_overlap));

TEST(Promises, AGoodGuessStillConvergesWhenTheSearchIsCutAtOnce) {
  const Case pair = simulation::displaced_scans(Subject::object, 12000, 3);
  Options options;
  options.guess = pair.truth.matrix();
  options.time_limit = 1e-9;
  const Result result = solve(pair, options);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_EQ(result.stop_reason, StopReason::time_limit);
}

TEST(Promises, WithNoGuessNoRunnerUpScoresAboveTheAnswer) {
  int compared = 0;
  for (int seed = 0; seed < 8; ++seed) {
    // Each scan in its sensor's frame, so that the identity lays floor on floor.
    Random random(seed);
    Case pair = simulation::scan_pair(Subject::room, 1.8, 8000, random);
    const Vector3 shift = pair.target.rowwise().mean() - pair.source.rowwise().mean();
    pair.source.colwise() += Vector3(shift.x(), shift.y(), 0);
    for (const RunnerUp& rival : solve(pair).runners_up) {
      EXPECT_LE(rival.relative_score, 1) << seed;
      ++compared;
    }
  }
  EXPECT_GT(compared, 8);
}

TEST(Promises, TheIdentityIsAGuessOnRequest) {
  Case pair = simulation::displaced_scans(Subject::room, 8000, 1);
  pair.target = simulation::displaced_scans(Subject::object, 8000, 2).target.array() * 10 + 40;
  EXPECT_FALSE(solve(pair).transformation.isIdentity(0.1));
  Options options;
  options.identity_is_guess = true;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  EXPECT_TRUE(result.transformation.isIdentity(1e-9));
}

TEST(Promises, ACorridorKeepsTheIdentityIfThatIsAGuessOrThereIsAGate) {
  Case pair = corridor_scans(false, 1);
  pair.source = pair.truth * pair.source;
  pair.probes = pair.truth * pair.probes;
  pair.truth = pair.guess = Eigen::Affine3d::Identity();
  std::array<Options, 2> options;
  options[0].identity_is_guess = true;
  options[1].refinement.max_distance = 1;
  for (const Options& near : options) {
    const Result result = solve(pair, near);
    EXPECT_TRUE(is_right(pair, result)) << near.identity_is_guess;
    EXPECT_EQ(result.free_directions, 1);
  }
  const Result unguided = solve(pair);
  EXPECT_TRUE(unguided.ambiguous);
  EXPECT_LT(unguided.confidence, solve(pair, options[0]).confidence);
}

TEST(Promises, LocalEndsWithinOneRadiusAfterItsFinalFitToo) {
  Random random(1);
  const Patch hills = [](double u, double v) {
    return Vector3(u, v, 0.3 * std::sin(5 * u + 3 * v * v) * std::cos(7 * u * v));
  };
  Case pair;
  pair.probes = pair.source = 0.9 * scan_of(hills, 3000, 0.001, random);
  pair.target = scan_of(hills, 8000, 0.001, random);
  const Vector3 middle = pair.target.rowwise().mean();
  const double radius = simulation::radius_of(pair.source);
  Options options;
  options.search = Search::local;
  for (int k = 0; k < 24; ++k) {
    pair.truth = Eigen::Translation3d(middle + Vector3((k % 4) * 0.6 * radius, 0, 0)) *
                 Eigen::AngleAxisd(0.13 * k, Vector3::UnitZ()) * Eigen::Translation3d(-middle);
    options.guess = pair.truth.matrix();
    const Result result = solve(pair, options);
    // Distances are measured on an even sample of about 1,000 points.
    EXPECT_LE(pair.error(result.transformation), (result.converged ? 1.1 : 0.55) * radius) << k;
  }
}

TEST(Promises, InstancesDoNotLeaveAGuessThatOnePoseWouldKeep) {
  Random random(2);
  const auto floor = [&](int count, double side) -> Cloud {
    return side * random.uniform_points(count, 2) + 0.001 * random.normal_points(count);
  };
  const Case pair{Model::rigid3d, floor(3000, 0.15), floor(30000, 1.5), {}, {}};
  Options options;
  options.guess(2, 3) = 5;
  options.instances = 1;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  EXPECT_TRUE(result.instances.empty());
  EXPECT_TRUE(result.transformation.isApprox(options.guess, 1e-9));
}

TEST(Promises, AnExactlyFlatPlaneStaysAtItsGuess) {
  Random random(3);
  Case pair{Model::rigid3d,
            random.uniform_points(20000, 2),
            random.uniform_points(20000, 2),
            Eigen::Affine3d(Eigen::Translation3d(0.4, 0.2, 0)),
            {},
            1e-3};
  pair.probes = pair.source;
  Options options;
  options.guess = pair.truth.matrix();
  const Result result = solve(pair, options);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_EQ(result.free_directions, 3);
}

TEST(Promises, AnExactSquareGridIsAmbiguous) {
  Random random(4);
  Points grid;
  for (int k = 0; k < 60 * 60; ++k) grid.emplace_back(k % 60, std::floor(k / 60.0), 0);
  for (int draw = 0; draw < 4; ++draw) {
    Case pair{Model::rigid3d, cloud_of(grid), cloud_of(grid), Eigen::Affine3d::Identity(), {}};
    pair.displace(random);
    EXPECT_TRUE(solve(pair).ambiguous) << draw;
  }
}

TEST(Copies, OfAPlainSurfaceAreFixedByTheirPoints) {
  Random random(6);
  const Cloud plane = Vector3(2, 1, 0.002).asDiagonal() * random.uniform_points(10000);
  for (int draw = 0; draw < 3; ++draw) {
    Case pair{Model::rigid3d, plane, plane, Eigen::Affine3d::Identity(), plane, 1e-6};
    pair.displace(random);
    EXPECT_TRUE(is_right(pair, solve(pair))) << draw;
  }
}

TEST(OneCloud, MayBeBothSourceAndTarget) {
  const Cloud scan = simulation::displaced_scans(Subject::object, 8000, 1).source;
  const PreparedCloud prepared(scan);
  Options options;
  // Only the target's side is stated, so the two must not be taken for each other.
  options.target_sensor.origin = Vector3(9, 9, 9);
  options.distances = true;
  for (const Model model : {Model::rigid3d, Model::similarity3d}) {
    options.model = model;
    const Result shared = align(prepared, prepared, options);
    const Result apart = align(prepared, PreparedCloud(scan), options);
    EXPECT_TRUE(shared.converged && shared.transformation.isIdentity(1e-6)) << model;
    EXPECT_EQ(shared.transformation, apart.transformation);
    EXPECT_EQ(shared.confidence, apart.confidence);
    EXPECT_EQ(shared.distances, apart.distances);
  }
}

// A lidar's two returns lie close together, however far apart its pulses are.
TEST(Strips, OfPointsThatComeInTwosAreFoundFromNearTheirPlace) {
  Random random(5);
  const Patch ground = [](double u, double v) {
    return Vector3(200 * u, 200 * v,
                   3 * std::sin(40 * u + 9 * v * v) * std::cos(31 * v + 7 * u * v));
  };
  const auto flight = [&] {
    const Cloud pulses = scan_of(ground, 30000, 0.03, random);
    Cloud returns(3, 2 * pulses.cols());
    returns << pulses, pulses + 0.02 * random.normal_points(pulses.cols());
    return returns;
  };
  Points strips;
  for (const Vector3& point : points_of(flight())) {
    if (std::fmod(point.x(), 50) > 48 && point.x() < 160) strips.push_back(point);
  }
  Case pair{
      Model::rigid3d, {}, flight(), Eigen::Affine3d(Eigen::Translation3d(2, -2.5, 1)), {}, 0.1};
  pair.probes = pair.source = pair.truth.inverse() * cloud_of(strips);
  EXPECT_TRUE(is_right(pair, solve(pair)));
}

}  // namespace
}  // namespace pcl_ia::test
