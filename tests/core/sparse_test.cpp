#include "core/reference.h"

#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/splitting/partition.h>
#include <pcl_ia_registration/splitting/sparse_proof.h>

namespace pcl_ia::test {
namespace {

TEST(SparseAssignment, CostsWhatTheDenseOneDoes) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int rows = 1 + random.below(25);
    const int count = 1 + random.below(rows);
    CostMatrix costs = squared_distances(points_of(random.normal_points(rows)),
                                         points_of(random.normal_points(count + random.below(30))));
    if (trial % 3 == 0) costs = costs.array().round();
    const ArcSource cheapest = [&](int row, int most, std::vector<Arc>& arcs) {
      for (int j = 0; j < costs.cols(); ++j) arcs.push_back({j, costs(row, j)});
      std::partial_sort(arcs.begin(), arcs.begin() + std::min(most, size_of(arcs)), arcs.end());
      arcs.resize(std::min(most, size_of(arcs)));
    };
    const double least = cost_of(costs, assign(costs, count, AssignmentBackend::shortest_paths));
    for (const AssignmentBackend backend :
         {AssignmentBackend::shortest_paths, AssignmentBackend::lemon}) {
      const Minimum found = assign_sparsely(rows, count, cheapest, backend);
      ASSERT_EQ(size_of(found.matching), count);
      EXPECT_NEAR(found.energy, least, 1e-8) << trial;
      EXPECT_NEAR(cost_of(costs, found.matching), least, 1e-8);
    }
  }
}

/// A few points against a few more, with the optimum that enumeration finds.
struct Planted {
  Planted(Model name, int seed) : model(make_model(name)), random(seed) {
    const int dimensions = simulation::dimensions_of(name);
    target = random.uniform_points(6, dimensions);
    const Cloud source =
        random.motion(name, 1) * (target.leftCols(5) + 0.03 * random.normal_points(5, dimensions));
    sample = points_of(source);
    matches = 5 - seed % 2;
    whole.emplace(store.emplace(detail::view_of_matrix(target))
                      .prepared({dimensions == 2}, kSource, 3, run.workers()),
                  1);
    centred = points_of(target.colwise() - whole->survey().centre());
    optimum = enumerated_optimum(name, sample, centred, matches);
  }

  /// That no pose has less than this many times the optimum, but for those near `answer`.
  Claim claim(double factor, const Pose& answer, double radius) const {
    return {factor * optimum.energy, 1.01 * factor * optimum.energy, answer, Spread(sample),
            radius};
  }

  Outcome test_sparsely(const Claim& claimed, const Kernels& cell_kernels = kernels()) {
    Work work;
    return test_claim(
        SparseProblem(sample, *whole, *model, matches, AssignmentBackend::shortest_paths), claimed,
        run, work, {}, cell_kernels);
  }

  ModelPtr model;
  Random random;
  Options options;
  pcl_ia::Run run{options};
  Cloud target;
  Points sample;
  Points centred;
  int matches;
  std::optional<CloudStore> store;
  std::optional<pcl_ia::Cloud> whole;
  DirectFit optimum;
};

Pose moved_aside(Pose pose, double distance) {
  pose.shift.x() += distance;
  return pose;
}

float too_tight_grid_floors(const GridArrays& grid, const GridQuery& query, float* floors) {
  GridQuery shrunk = query;
  shrunk.reach *= 0.3F;
  shrunk.chord *= 0.3F;
  shrunk.slack = 0;
  return portable_kernels().grid_floors(grid, shrunk, floors);
}

class Claims : public ::testing::TestWithParam<Model> {};

// The optimum lies just outside the exempt ball, or far outside, so no sound test can miss it.
TEST_P(Claims, ThatEnumerationRefutesAreNeverProved) {
  for (int seed = 0; seed < 12; ++seed) {
    Planted problem(GetParam(), seed);
    const Claim claim =
        problem.claim(1.02, moved_aside(problem.optimum.pose, seed % 3 == 0 ? 5 : 0.301), 0.3);
    const Outcome outcome = problem.test_sparsely(claim);
    ASSERT_EQ(outcome.reason, StopReason::rival_found) << seed;
    const CostMatrix costs = squared_distances((*outcome.rival)(problem.sample), problem.centred);
    EXPECT_LT(cost_of(costs, assign(costs, problem.matches, AssignmentBackend::lemon)),
              claim.rival_energy * 1.0001);
  }
}

TEST_P(Claims, ThatEnumerationConfirmsAreProved) {
  for (int seed = 0; seed < 6; ++seed) {
    Planted problem(GetParam(), seed);
    EXPECT_EQ(
        problem.test_sparsely(problem.claim(0.5, moved_aside(problem.optimum.pose, 5), 0.3)).reason,
        StopReason::gap_closed)
        << seed;
    EXPECT_EQ(problem.test_sparsely(problem.claim(0.98, problem.optimum.pose, 0.3)).reason,
              StopReason::gap_closed);
  }
}

TEST_P(Claims, ExposeABoundThatIsMadeTooTight) {
  Kernels faulty = portable_kernels();
  faulty.grid_floors = too_tight_grid_floors;
  int wrongly_proved = 0;
  for (int seed = 0; seed < 12; ++seed) {
    Planted problem(GetParam(), seed);
    const Outcome outcome = problem.test_sparsely(
        problem.claim(1.02, moved_aside(problem.optimum.pose, 5), 0.3), faulty);
    wrongly_proved += outcome.reason == StopReason::gap_closed ? 1 : 0;
  }
  EXPECT_GT(wrongly_proved, 0);
}

INSTANTIATE_TEST_SUITE_P(Models, Claims,
                         ::testing::Values(Model::rigid2d, Model::yaw3d, Model::rigid3d),
                         ::testing::PrintToStringParamName());

TEST(DenseClaims, AgreeWithEnumeration) {
  for (const Model model : {Model::rigid2d, Model::similarity2d}) {
    for (int seed = 0; seed < 4; ++seed) {
      Planted problem(model, seed);
      const auto objective =
          make_objective(*problem.model, problem.sample, problem.centred, problem.matches);
      SolverState state(*objective, AssignmentBackend::shortest_paths, problem.run);
      const Pose& best = problem.optimum.pose;
      EXPECT_EQ(
          test_claim(state, *problem.model, problem.claim(1.02, moved_aside(best, 0.301), 0.3))
              .reason,
          StopReason::rival_found)
          << model << seed;
      EXPECT_EQ(test_claim(state, *problem.model, problem.claim(0.98, best, 0.3)).reason,
                StopReason::gap_closed);
    }
  }
}

TEST(DenseClaims, CertifyASmallSetWithinADistance) {
  const Case pair = cluttered_shape(Model::rigid2d, 1);
  Options options;
  options.certify = true;
  options.within = 0.1;
  const Result result = solve(pair, options);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_TRUE(result.certified);
  EXPECT_EQ(result.lower_bound, result.energy);
}

}  // namespace
}  // namespace pcl_ia::test
