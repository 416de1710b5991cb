#include "core/reference.h"

#include <pcl_ia_registration/concave/assignment.h>

#include <set>

namespace pcl_ia::test {
namespace {

void expect_one_to_one(const Matching& matching, int count) {
  std::set<int> rows;
  std::set<int> columns;
  for (const Pair& pair : matching) {
    rows.insert(pair.source);
    columns.insert(pair.target);
  }
  EXPECT_EQ(size_of(matching), count);
  EXPECT_EQ(size_of(rows), count);
  EXPECT_EQ(size_of(columns), count);
}

TEST(Assignment, BothBackEndsEqualEnumeration) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int rows = 1 + random.below(6);
    const int columns = 1 + random.below(6);
    const int count = 1 + random.below(std::min(rows, columns));
    CostMatrix costs(rows, columns);
    for (double& cost : costs.reshaped()) cost = trial % 3 == 0 ? random.below(3) : random.normal();
    double least = kInfinity;
    for_each_matching(rows, columns, count,
                      [&](const Matching& m) { least = std::min(least, cost_of(costs, m)); });
    for (const auto backend : {AssignmentBackend::shortest_paths, AssignmentBackend::lemon}) {
      const Matching matching = assign(costs, count, backend);
      expect_one_to_one(matching, count);
      EXPECT_NEAR(cost_of(costs, matching), least, 1e-9) << "trial " << trial;
    }
  }
}

TEST(Assignment, ShortestPathsEqualLemonOnLargeCosts) {
  Random random(2);
  for (int trial = 0; trial < 12; ++trial) {
    const Points source =
        random_points(trial == 0 ? 500 : 100 + random.below(60), Model::rigid3d, random);
    const Points target = random_points(100 + random.below(60), Model::rigid3d, random);
    CostMatrix costs = squared_distances(source, target);
    if (trial % 4 == 1) costs = -costs;
    if (trial % 4 == 2) costs = (3 * costs).array().round();                     // Ties everywhere.
    if (trial % 4 == 3) costs = costs.col(0).replicate(1, costs.cols()).eval();  // Rank one.
    const int count = 50 + random.below(51);
    const Matching matching = assign(costs, count, AssignmentBackend::shortest_paths);
    expect_one_to_one(matching, count);
    EXPECT_NEAR(cost_of(costs, matching), cost_of(costs, assign_by_lemon(costs, count)), 1e-8);
  }
}

}  // namespace
}  // namespace pcl_ia::test
