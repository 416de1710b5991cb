#include "core/shapes_to_fit.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/concave/sparse_assignment.h>
#include <pcl_ia_registration/splitting/partition.h>

#include <set>

namespace pcl_ia::test {
namespace {

using simulation::paired_points;

Network network_of(const Case& pair) {
  std::vector<std::set<int>> rows(pair.source.cols());
  for (const Match& match : *pair.pairs) rows[match.source].insert(static_cast<int>(match.target));
  Network network;
  for (const std::set<int>& row : rows) network.emplace_back(row.begin(), row.end());
  return network;
}

/// The least `cost` of `count` one-to-one arcs, by trying each row with each of its arcs or none.
double least_on(const Network& network, int count,
                const std::function<double(const Matching&)>& cost) {
  double least = kInfinity;
  for (std::vector<int> choice(network.size(), -1); choice.back() < size_of(network.back());) {
    Matching matching;
    std::set<int> columns;
    for (int row = 0; row < size_of(network); ++row) {
      if (choice[row] < 0) continue;
      matching.push_back({row, network[row][choice[row]]});
      columns.insert(matching.back().target);
    }
    if (size_of(matching) == count && size_of(columns) == count)
      least = std::min(least, cost(matching));
    for (int row = 0; ++choice[row] == size_of(network[row]) && row + 1 < size_of(network); ++row)
      choice[row] = -1;
  }
  return least;
}

double optimum_of(const Case& pair, int matches) {
  const Points source = points_of(pair.source);
  const Points target = points_of(pair.target);
  return least_on(network_of(pair), matches, [&](const Matching& matching) {
    return direct_fit(pair.model, source, target, matching).energy;
  });
}

/// The source is a copy of the target, so a solver that strayed from the pairs would find no
/// energy.
Case copy_with_wrong_pairs(Model model, Random& random) {
  Case pair = paired_points(model, 7, 0, 2, random);
  pair.source = pair.target(Eigen::indexing::all, std::vector{3, 4, 5, 6, 0, 1, 2});
  pair.pairs->erase(
      std::remove_if(pair.pairs->begin(), pair.pairs->end(),
                     [](const Match& match) { return match.target == (match.source + 3) % 7; }),
      pair.pairs->end());
  return pair;
}

class GivenPairsModel : public ::testing::TestWithParam<Model> {};

TEST_P(GivenPairsModel, FindsThePoseAmongMostlyWrongPairs) {
  for (int seed = 0; seed < 3; ++seed) {
    Random random(seed);
    const Case pair = paired_points(GetParam(), 150, 45, 1 + seed, random);
    const Result result = solve(pair);
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_NEAR(result.matches.size(), 45, 4);
    for (const Match& match : result.matches) EXPECT_EQ(match.source, match.target);
  }
}

TEST_P(GivenPairsModel, CertifiesTheEnumeratedOptimum) {
  constexpr int kMatches = 5;
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Case pair = copy_with_wrong_pairs(GetParam(), random);
    Options options;
    options.certify = true;
    options.matches = kMatches;
    options.effort = Effort::fast;
    const Result result = solve(pair, options);
    const double optimum = optimum_of(pair, kMatches);
    EXPECT_TRUE(result.certified) << seed << result.message;
    EXPECT_LE(result.lower_bound, optimum + 1e-11);
    EXPECT_NEAR(result.energy, optimum, 0.01 * optimum + 1e-9);
    EXPECT_NEAR(kMatches * square(result.rmse), optimum, 0.01 * optimum + 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(Models, GivenPairsModel, ::testing::ValuesIn(all_models()),
                         ::testing::PrintToStringParamName());

TEST(GivenPairs, SplittingClosesOnTheEnumeratedOptimum) {
  constexpr int kMatches = 6;
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Case pair = copy_with_wrong_pairs(
        std::array{Model::rigid2d, Model::similarity2d, Model::yaw3d}[seed % 3], random);
    const ModelPtr model = make_model(pair.model);
    const auto objective =
        make_objective(*model, points_of(pair.source), points_of(pair.target), kMatches);
    objective->restrict_to(network_of(pair));
    const Options options;
    pcl_ia::Run run(options);
    SolverState state(*objective, AssignmentBackend::shortest_paths, run);
    state.descend_from({objective->source()}, 1);
    EXPECT_EQ(split_parameter_space(state, *model, {}), StopReason::gap_closed) << seed;
    const double optimum = optimum_of(pair, kMatches);
    EXPECT_LE(state.lower_bound(), optimum);
    EXPECT_GE(state.best().energy, optimum - 1e-9);
    EXPECT_LE(0.99 * state.best().energy, optimum);
  }
}

TEST(GivenPairs, BothAssignmentsEqualEnumeration) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Network network = network_of(paired_points(Model::rigid3d, 6, 0, 3, random));
    const Eigen::MatrixXd costs = random.uniform_points(12).reshaped(6, 6);
    const int count = 1 + seed % 6;
    const double least = least_on(
        network, count, [&](const Matching& matching) { return cost_of(costs, matching); });
    for (const auto backend : {AssignmentBackend::shortest_paths, AssignmentBackend::lemon}) {
      const Minimum found = assign_on_network(
          network, count, [&](int i, int j) { return costs(i, j); }, backend);
      EXPECT_NEAR(cost_of(costs, found.matching), least, 1e-9) << seed;
    }
  }
  EXPECT_EQ(most_matches_in({{0}, {0}, {0, 1, 2}, {}}), 2);
}

TEST(GivenPairs, ProveBothClaimsOfALongerList) {
  Random random(1);
  const Case pair = paired_points(Model::rigid3d, 100, 30, 1, random);
  Options options;
  options.certify = true;
  for (const double within : {0.0, 0.05}) {
    options.within = within;
    const Result result = solve(pair, options);
    EXPECT_TRUE(is_right(pair, result));
    EXPECT_TRUE(result.certified) << within;
    EXPECT_GT(result.work.cells, 0U);
  }
}

TEST(GivenPairs, TwoPercentAreEnoughOfAnyNumber) {
  for (const int count : {1000, 20000}) {
    Random random(count);
    const Case pair = paired_points(Model::rigid3d, count, count / 50, 1, random);
    const Result result = solve(pair);
    EXPECT_TRUE(is_right(pair, result)) << count;
    EXPECT_EQ(result.problem.sampled, count > 1000);
  }
}

TEST(GivenPairs, AreRefusedIfAllAreWrong) {
  Options options;
  options.effort = Effort::fast;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Case pair =
        paired_points(all_models()[seed % 9], std::array{5, 8, 30, 300}[seed % 4], 0, 1, random);
    EXPECT_FALSE(solve(pair, options).converged) << seed;
  }
}

TEST(GivenPairs, RepeatsOrderAndThreadsChangeNothing) {
  Random random(2);
  Case pair = paired_points(Model::rigid3d, 300, 20, 2, random);
  Options options;
  options.threads = 1;
  const Result once = solve(pair, options);
  const std::vector<Match> again(pair.pairs->rbegin(), pair.pairs->rend());
  pair.pairs->insert(pair.pairs->begin(), again.begin(), again.end());
  options.threads = 3;
  const Result twice = solve(pair, options);
  EXPECT_EQ(twice.transformation, once.transformation);
  EXPECT_EQ(twice.confidence, once.confidence);
}

TEST(GivenPairs, NameTheirCloudsWhicheverIsSmallerAndSkipInvalidPoints) {
  Random random(3);
  Case pair = paired_points(Model::rigid3d, 100, 30, 1, random);
  pair.target = Cloud(pair.target.leftCols(60).rowwise().reverse());
  for (Match& match : *pair.pairs) match.target = 59 - match.target % 60;
  pair.source(0, 0) = std::numeric_limits<double>::quiet_NaN();
  const Result result = solve(pair);
  EXPECT_TRUE(is_right(pair, result));
  for (const Match& match : result.matches) EXPECT_EQ(match.source + match.target, 59U);
}

TEST(GivenPairs, AFewRoughOnesBetweenScansLeadToTheFitOfTheSurfaces) {
  Case pair = simulation::displaced_scans(simulation::Subject::object, 20000, 1);
  const Result plain = solve(pair);
  pair.pairs.emplace();
  for (std::size_t k = 0; k < 5; ++k) {
    const Match& match = plain.matches[(2 * k + 1) * plain.matches.size() / 10];
    pair.pairs->push_back({match.source + 2, match.target});
  }
  const Result result = solve(pair);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_LT(pair.error(result.transformation), 2 * pair.error(plain.transformation));
}

TEST(GivenPairs, FixWhatABareWallLeavesFree) {
  Random random(4);
  const Patch wall = [](double u, double v) { return Vector3(3 * u, 2 * v, 0); };
  Case pair{Model::rigid3d,
            scan_of(wall, 8000, 0.001, random),
            scan_of(wall, 8000, 0.001, random),
            Eigen::Affine3d::Identity(),
            {},
            0.005};
  pair.probes = pair.source;
  pair.target.leftCols(30) = pair.source.leftCols(30) + 0.002 * random.normal_points(30);
  pair.pairs.emplace();
  for (std::size_t k = 0; k < 100; ++k) pair.pairs->push_back({k, k});
  pair.displace(random);
  const Result result = solve(pair);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_EQ(result.free_directions, 0);
}

TEST(GivenPairs, ServeEverySolver) {
  Random random(5);
  const Case pair = paired_points(Model::similarity2d, 60, 40, 1, random);
  for (const Solver solver : {Solver::published, Solver::concave, Solver::inner}) {
    Options options;
    options.solver = solver;
    options.matches = 30;
    const Result result = solve(pair, options);
    EXPECT_TRUE(solver == Solver::published || is_right(pair, result));
    EXPECT_EQ(result.matches.size(), 30U);
    for (const Match& match : result.matches) EXPECT_EQ(match.source, match.target);
  }
}

TEST(GivenPairs, BadListsAreRefusedWithTheirPlace) {
  Random random(6);
  Case pair = paired_points(Model::rigid3d, 10, 10, 1, random);
  const std::vector<std::pair<std::vector<Match>, std::string>> faults{
      {{}, "the list is empty"},
      {{{0, 0}, {1, 1}, {10, 2}}, "pairs[2] names source point 10"},
      {{{0, 11}}, "pairs[0] names target point 11"},
      {{{0, 0}, {1, 1}, {1, 1}}, "pairs has too few"},
      {{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}}, "at most 2 are one to one"}};
  for (const auto& [pairs, cause] : faults) {
    pair.pairs = pairs;
    const Result result = solve(pair);
    EXPECT_EQ(result.stop_reason, StopReason::invalid_input) << cause;
    EXPECT_NE(result.message.find(cause), std::string::npos) << result.message;
  }
}

}  // namespace
}  // namespace pcl_ia::test
