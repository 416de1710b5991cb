// What keeps a tracked call's cost and time bounded.

#include "core/reference.h"
#include "simulation/scans.h"

#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/points/triangle_tree.h>

namespace pcl_ia::test {
namespace {

/// Scans of one room, piled up, and as many points again in a far field.
Cloud piled_map(int scans, Random& random) {
  const std::vector<Cloud> views = simulation::scan_subject(
      simulation::Subject::room, std::vector<double>(scans), 20000, random);
  Cloud map(3, 0);
  for (const Cloud& view : views) {
    map.conservativeResize(3, map.cols() + 2 * view.cols());
    map.rightCols(2 * view.cols()) << view,
        (50 * random.uniform_points(view.cols(), 2)).colwise() + Vector3(300, 0, 0);
  }
  return map;
}

TEST(Windows, HoldWhatIsNearTheGuessHoweverMuchHasPiledUp) {
  Workers workers(1);
  const auto size_for = [&](int scans) {
    Random random(1);
    const Cloud map = piled_map(scans, random);
    const Cloud scan = map.leftCols(15000);
    const CloudStore source(detail::view_of_matrix(scan));
    const Positions positions =
        positions_in(detail::view_of_matrix(map),
                     window_around(source.prepared({}, kSource, 3, workers).survey(), {}));
    for (const std::uint32_t k : positions) EXPECT_LT(map(0, k), 200);
    return size_of(positions);
  };
  const int few = size_for(10);
  EXPECT_GT(few, 10000);
  EXPECT_LT(size_for(50), 1.5 * few);
}

TEST(Windows, AreKeptForTheNextScanButOnlyAFew) {
  Random random(2);
  const Cloud map = random.uniform_points(60000);
  const CloudStore store(detail::view_of_matrix(map));
  const auto at = [](double x) { return Window{{x, 0, 0}, 0.5, false, 100000}; };
  const std::weak_ptr<const CloudStore> first = store.within(at(0));
  EXPECT_EQ(store.within(at(0)), first.lock());
  for (int k = 1; k < 20; ++k) store.within(at(0.01 * k));
  EXPECT_TRUE(first.expired());
}

TEST(Windows, LeaveTheMatchesIndicesIntoTheWholeClouds) {
  Random random(3);
  const Case pair = simulation::scan_pair(simulation::Subject::room, 0.2, 90000, random);
  Options options;
  options.search = Search::local;
  const Result result = solve(pair, options);
  ASSERT_TRUE(is_right(pair, result));
  EXPECT_LT(pair.error(result.transformation), result.noise / 2);
  for (const Match& match : result.matches) {
    const Vector3 offset =
        Eigen::Affine3d(result.transformation) * Vector3(pair.source.col(match.source)) -
        pair.target.col(match.target);
    ASSERT_NEAR(offset.squaredNorm(), match.squared_distance, 1e-9);
  }
}

TEST(Windows, AreLeftForTheWholeMapOnlyByACallThatMayAndIsLost) {
  Random random(4);
  Case pair = simulation::scan_pair(simulation::Subject::room, 0.2, 30000, random);
  const Cloud room = pair.target;
  const Cloud street = simulation::scan_subject(simulation::Subject::street, {0}, 40000, random)[0];
  pair.target.resize(3, room.cols() + street.cols());
  pair.target << street.colwise() + Vector3(200, 0, 0), room;
  ASSERT_GE(pair.target.cols(), kFewestForAWindow);
  Options options;
  options.guess(0, 3) = 200;
  options.search = Search::when_lost;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  options.search = Search::local;
  EXPECT_FALSE(solve(pair, options).converged);
}

TEST(Guess, LocalRecoversFromASharpTurnWithinItsReach) {
  for (int seed = 0; seed < 3; ++seed) {
    const Case pair = simulation::displaced_scans(simulation::Subject::street, 15000, seed);
    const Eigen::Translation3d middle(pair.truth * Vector3(pair.source.rowwise().mean()));
    Options options;
    options.search = Search::local;
    options.guess = (Eigen::Translation3d(3, 2, 0) * middle *
                     Eigen::AngleAxisd(0.6, Vector3::UnitZ()) * middle.inverse() * pair.truth)
                        .matrix();
    EXPECT_TRUE(is_right(pair, solve(pair, options))) << seed;
  }
}

TEST(Interruptions, KeepWhatWasBuiltSoThatShortTurnsFinishInTheEnd) {
  constexpr int kParts = 20;
  for (const unsigned threads : {1U, 3U}) {
    Workers workers(threads);
    const std::array<Lazy<int>, kParts> parts;
    const Lazy<int> whole;
    std::atomic<int> made{0};
    const auto build = [&] {
      whole.get([&] {
        workers.for_each(kParts, [&](int k) { parts[k].get([&] { return ++made; }); });
        return 0;
      });
    };
    int turns = 1;
    for (int before = 0; !run_until([&] { return made >= before + 2; }, build); before = made)
      ASSERT_LT(++turns, kParts);
    EXPECT_GT(turns, 2);
    EXPECT_EQ(made, kParts);
  }
}

TEST(Interruptions, SkipTheTasksThatAreLeftUnlessTheyMakeALazyValue) {
  Workers workers(1);
  int done = 0;
  const auto work = [&] { workers.for_each(9, [&](int /*task*/) { ++done; }); };
  EXPECT_FALSE(run_until([&] { return done >= 3; }, work));
  EXPECT_EQ(done, 3);
  EXPECT_TRUE(run_until([&] { return done >= 4; },
                        [&] {
                          Lazy<bool>().get([&] {
                            work();
                            return true;
                          });
                        }));
  EXPECT_EQ(done, 12);
}

TEST(Interruptions, LeaveAPreparedCloudThatGivesTheAnswerOfAFreshOne) {
  const Case pair = simulation::displaced_scans(simulation::Subject::room, 12000, 1);
  const PreparedCloud target(pair.target);
  // Wherever these happen to cut, nothing half built may stay.
  for (double limit = 1e-4; limit < 0.02; limit *= 1.6) {
    Options options;
    options.time_limit = limit;
    EXPECT_FALSE(align(pair.source, target, options).failed());
  }
  EXPECT_EQ(align(pair.source, target).transformation, solve(pair).transformation);
}

TEST(Interruptions, BeforeAnythingIsBuiltStillLeaveAnAnswerToEveryKindOfCall) {
  const std::atomic<bool> cancelled{true};
  const CustomModel shift{3, [](const Vector3& /*x*/, Eigen::Map<Eigen::Matrix3Xd> jacobian) {
                            jacobian.setIdentity();
                          }};
  std::array<Options, 8> calls;
  calls[1].certify = true;
  calls[2].solver = Solver::inner;
  calls[3].custom_model = shift;
  calls[4].instances = kAllInstances;
  calls[5].evaluate = true;
  calls[6].allow_mirror = true;
  calls[7].search = Search::when_lost;
  for (const Case& pair :
       {cluttered_shape(Model::similarity2d, 1), cluttered_shape(Model::rigid3d, 2),
        simulation::displaced_scans(simulation::Subject::object, 3000, 1)}) {
    for (std::size_t k = 0; k < calls.size(); ++k) {
      calls[k].cancel = &cancelled;
      const Result result = solve(pair, calls[k]);
      EXPECT_EQ(result.stop_reason, StopReason::cancelled) << k << ' ' << result.message;
      EXPECT_TRUE(result.transformation.allFinite()) << k;
    }
  }
}

TEST(Slivers, ThatLieAskewHaveTheClosestPointsOfTheirCylinder) {
  constexpr int kSides = 2000;
  const Matrix3 askew(Eigen::AngleAxisd(0.8, Vector3(1, 1, 0).normalized()));
  const auto rim = [&](int k, double height) {
    return Vector3(askew *
                   Vector3(std::cos(2 * kPi * k / kSides), std::sin(2 * kPi * k / kSides), height));
  };
  std::vector<Triangle> triangles;
  for (int k = 0; k < kSides; ++k)
    triangles.insert(triangles.end(), {{rim(k, 0), rim(k + 1, 0), rim(k + 1, 1)},
                                       {rim(k, 0), rim(k + 1, 1), rim(k, 1)}});
  const TriangleTree tree(triangles);
  Random random(5);
  const Cloud queries = 1.5 * random.uniform_points(300);
  for (const auto& query : queries.colwise()) {
    const double distance =
        std::hypot(query.head<2>().norm() - 1, query.z() - std::clamp(query.z(), 0.0, 1.0));
    const Vector3 closest = tree.closest(askew * query, kInfinity)
                                .value_or(ClosestPoint{Vector3::Constant(9), {}, 0})
                                .point;
    // A side's middle lies 1.2e-6 inside the cylinder.
    EXPECT_NEAR((closest - askew * query).norm(), distance, 2e-6);
  }
}

}  // namespace
}  // namespace pcl_ia::test
