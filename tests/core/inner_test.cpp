#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

namespace pcl_ia::test {
namespace {

Options with_inner_solver(std::size_t matches) {
  Options options;
  options.solver = Solver::inner;
  options.matches = matches;
  return options;
}

class InnerSolver : public ::testing::TestWithParam<Model> {};

TEST_P(InnerSolver, FindsAShapeInClutterWithNeitherStartsNorSplitting) {
  for (int seed = 0; seed < 4; ++seed) {
    const Case pair = cluttered_shape(GetParam(), seed);
    const Result result =
        solve(pair, with_inner_solver(seed * pair.matches / 4 / 2 + pair.matches / 2));
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_GT(result.work.facets, 0U);
    EXPECT_EQ(result.work.cells, 0U);
    for (const Stage& stage : result.stages)
      EXPECT_TRUE(stage.name != "starts" && stage.name != "splitting");
  }
}

INSTANTIATE_TEST_SUITE_P(Models, InnerSolver, ::testing::ValuesIn(kPaperModels),
                         ::testing::PrintToStringParamName());

TEST(Inner, OwesNothingToTheGuessOrTheThreads) {
  const Case pair = cluttered_shape(Model::similarity2d, 5);
  Options options = with_inner_solver(pair.matches);
  options.threads = 1;
  const Result plain = solve(pair, options);
  EXPECT_TRUE(is_right(pair, plain));
  options.threads = 3;
  EXPECT_EQ(solve(pair, options).transformation, plain.transformation);
  options.guess = pair.truth.matrix();
  EXPECT_GE(solve(pair, options).work.facets, plain.work.facets / 2);
}

TEST(Inner, NeedsNoNumberOfMatchesAndTakesDenseScans) {
  for (const Case& pair : {cluttered_shape(Model::rigid2d, 1),
                           simulation::displaced_scans(simulation::Subject::object, 8000, 1)})
    EXPECT_TRUE(is_right(pair, solve(pair, with_inner_solver(0))));
}

TEST(Inner, ReportsThePosesOfItsVertices) {
  const Case pair = cluttered_shape(Model::similarity2d, 2);
  Options options = with_inner_solver(pair.matches);
  std::vector<Transform> poses;
  options.progress = [&](const Progress& progress) {
    poses = progress.vertex_poses;
    return true;
  };
  solve(pair, options);
  ASSERT_GE(poses.size(), 9U);  // The first simplex.
  const Vector3 middle = pair.source.rowwise().mean();
  for (const Transform& pose : poses) {
    EXPECT_LT((Eigen::Affine3d(pose) * middle - pair.target.rowwise().mean()).norm(),
              3 * simulation::radius_of(pair.target));
  }
}

TEST(Inner, RefusesUnrelatedShapesAndAnyProof) {
  Case pair = cluttered_shape(Model::similarity2d, 3);
  pair.target = cluttered_shape(Model::similarity2d, 4).target;
  Options options = with_inner_solver(0);
  options.max_facets = 300;
  const Result result = solve(pair, options);
  EXPECT_FALSE(result.converged);
  EXPECT_EQ(result.stop_reason, StopReason::facet_limit);
  options.certify = true;
  EXPECT_EQ(solve(pair, options).stop_reason, StopReason::invalid_input);
}

}  // namespace
}  // namespace pcl_ia::test
