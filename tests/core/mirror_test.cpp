#include "core/shapes_to_fit.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

namespace pcl_ia::test {
namespace {

Eigen::Affine3d reflection() {
  return Eigen::Affine3d(Eigen::Scaling(1.0, -1.0, 1.0));
}

Case left_handed(Case pair) {
  pair.source = reflection() * pair.source;
  pair.probes = reflection() * pair.probes;
  pair.truth = pair.truth * reflection();
  return pair;
}

Options allowing_mirror() {
  Options options;
  options.allow_mirror = true;
  return options;
}

TEST(AllowMirror, FindsEitherHandOfScansAndShapes) {
  for (const Case& pair :
       {simulation::displaced_scans(simulation::Subject::object, 8000, 1),
        simulation::displaced_scans(simulation::Subject::street, 20000, 1, Model::yaw3d),
        cluttered_shape(Model::similarity2d, 1), cluttered_shape(Model::similarity3d, 1)}) {
    for (const bool mirrored : {false, true}) {
      const Case given = mirrored ? left_handed(pair) : pair;
      const Result result = solve(given, allowing_mirror());
      EXPECT_TRUE(is_right(given, result)) << pair.model << mirrored;
      EXPECT_EQ(result.mirrored, mirrored);
    }
  }
}

TEST(AllowMirror, LeavesASymmetricShapeAsItIsButSaysSo) {
  Random random(1);
  const Cloud half = random.uniform_points(40);
  Case pair{Model::rigid3d, Cloud(3, 80), {}, Eigen::Affine3d::Identity(), half, 1e-6};
  pair.source << half, reflection() * half;
  pair.target = pair.source;
  pair.displace(random);
  const Result result = solve(pair, allowing_mirror());
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_TRUE(result.ambiguous);
  ASSERT_FALSE(result.runners_up.empty());
  EXPECT_LT(result.runners_up[0].transformation.determinant(), 0);
}

TEST(AllowMirror, TracksFromAMirroringGuessAndStaysThereIfRefused) {
  Case pair = left_handed(simulation::displaced_scans(simulation::Subject::object, 8000, 2));
  Options options = allowing_mirror();
  options.guess = (Eigen::Translation3d(0.002, 0, 0) * pair.truth).matrix();
  options.search = Search::local;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));

  pair.target =
      simulation::displaced_scans(simulation::Subject::object, 8000, 3).target.array() + 5;
  options.search = Search::global;
  options.effort = Effort::fast;
  const Result lost = solve(pair, options);
  EXPECT_FALSE(lost.converged);
  EXPECT_TRUE(lost.transformation.isApprox(options.guess, 1e-9));
}

TEST(AllowMirror, FitsAMirroredMeshToItsTriangles) {
  Random random(2);
  TestMesh model;
  model.add(panel(), 60);
  Case pair{Model::rigid3d,
            model.vertices,
            scan_of(panel(), 20000, 0.0005, random),
            Eigen::Affine3d::Identity(),
            model.vertices,
            0.001};
  pair.displace(random);
  pair = left_handed(pair);
  model.vertices = pair.source;
  const Result result = align(model.mesh(), pair.target, allowing_mirror());
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_NEAR(result.noise, 0.0005, 0.0002);
}

TEST(AllowMirror, WorksWithGivenPairsButNotWithAProof) {
  Random random(3);
  const Case pair = left_handed(simulation::paired_points(Model::rigid3d, 300, 40, 1, random));
  Options options = allowing_mirror();
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  options.certify = true;
  EXPECT_EQ(solve(pair, options).message.rfind("allow_mirror is set", 0), 0U);
}

}  // namespace
}  // namespace pcl_ia::test
