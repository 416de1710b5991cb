#include "core/tiny_problems.h"

namespace pcl_ia::test {
namespace {

Options published(Model model, double epsilon, std::size_t matches) {
  Options options;
  options.model = model;
  options.solver = Solver::published;
  options.epsilon = epsilon;
  options.matches = matches;
  return options;
}

TEST(Published, EqualsEnumerationAsEpsilonVanishes) {
  for (const Model model : {Model::rigid2d, Model::similarity2d}) {
    for (int seed = 0; seed < 10; ++seed) {
      Random random(seed);
      const Points source = random_points(5, model, random);
      const Points target = random_points(5, model, random);
      const Result result = align(cloud_of(source), cloud_of(target), published(model, 0, 4));
      EXPECT_EQ(result.stop_reason, StopReason::epsilon_reached);
      EXPECT_NEAR(result.energy, enumerated_optimum(model, source, target, 4).energy, 1e-9)
          << model << " " << seed;
      EXPECT_EQ(result.lower_bound, 0);
      EXPECT_FALSE(result.certified);
    }
  }
}

class PublishedModel : public ::testing::TestWithParam<Model> {};

// With every point matched the feasible region is flat, and small enough to finish for any model.
TEST_P(PublishedModel, EqualsEnumerationOnAFlatRegion) {
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    const Points source = random_points(4, GetParam(), random);
    const Points target = random_points(4, GetParam(), random);
    const Result result = align(cloud_of(source), cloud_of(target), published(GetParam(), 0, 4));
    EXPECT_EQ(result.stop_reason, StopReason::epsilon_reached);
    EXPECT_NEAR(result.energy, enumerated_optimum(GetParam(), source, target, 4).energy, 1e-9);
  }
}

TEST_P(PublishedModel, SurvivesDegenerateProblems) {
  for (int seed = 0; seed < 32; ++seed) {
    const TinyProblem problem = tiny_problem(GetParam(), seed);
    if (!problem.degenerate) continue;
    Options options = published(GetParam(), 0, TinyProblem::kMatches);
    options.max_facets = 1500;
    const Result result = align(cloud_of(problem.source), cloud_of(problem.target), options);
    ASSERT_TRUE(result.stop_reason == StopReason::epsilon_reached ||
                result.stop_reason == StopReason::facet_limit)
        << seed << ": " << result.stop_reason << " " << result.message;
    EXPECT_TRUE(result.transformation.allFinite());
    EXPECT_GE(result.energy, problem.optimum.energy - 1e-9);
    if (result.stop_reason == StopReason::epsilon_reached) {
      EXPECT_NEAR(result.energy, problem.optimum.energy, 1e-6) << seed;
    }
  }
}

TEST_P(PublishedModel, EndsAtTheFacetLimitWithItsBestUnrefined) {
  const Case pair = cluttered_shape(GetParam(), 1);
  Options options = published(GetParam(), 0.01, 40);
  options.max_facets = 200;
  const Result result = solve(pair, options);
  EXPECT_EQ(result.stop_reason, StopReason::facet_limit);
  EXPECT_LE(result.work.facets, 200U);
  EXPECT_EQ(result.iterations, 0);
  EXPECT_EQ(result.matches.size(), 40U);
  EXPECT_LE(40 * square(result.rmse), result.energy * (1 + 1e-9));
  for (const Stage& stage : result.stages) EXPECT_NE(stage.name, "starts");
}

INSTANTIATE_TEST_SUITE_P(Models, PublishedModel, ::testing::ValuesIn(models_of_tiny_problems()),
                         ::testing::PrintToStringParamName());

TEST(Published, StopsSoonerWithALargerEpsilon) {
  Random random(9);
  const Cloud source = random.uniform_points(20, 2);
  const Cloud target = random.uniform_points(20, 2);
  const Result loose = align(source, target, published(Model::similarity2d, 0.3, 12));
  const Result tight = align(source, target, published(Model::similarity2d, 0.1, 12));
  EXPECT_EQ(loose.stop_reason, StopReason::epsilon_reached);
  EXPECT_LT(loose.work.assignments, tight.work.assignments);
  EXPECT_LE(tight.energy, loose.energy);
}

}  // namespace
}  // namespace pcl_ia::test
