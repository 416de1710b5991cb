#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/world.h"

namespace pcl_ia::test {
namespace {

using simulation::Subject;

/// Two frames of a sensor that moves along the x axis of a world, each in its own coordinates.
Case two_frames(const simulation::World& world, double step, Random& random) {
  const Cloud rays = simulation::fan_of_rays(12000, 2, {0, 0}, {simulation::kTurn, 2.6});
  Case pair;
  pair.target = world.scan({0, 0, 0}, rays, 4, 0.003, random);
  pair.truth = Eigen::Translation3d(step, 0, 0);
  pair.probes = pair.source =
      pair.truth.inverse() * world.scan({step, 0, 0}, rays, 4, 0.003, random);
  pair.tolerance = 0.02;
  return pair;
}

simulation::World one_box(const Vector3& centre, const Vector3& half_sizes) {
  simulation::World world;
  world.add_box(simulation::placed(centre, half_sizes));
  return world;
}

Options guessing(const Eigen::Affine3d& guess) {
  Options options;
  options.guess = guess.matrix();
  return options;
}

TEST(Verdict, RefusesUnrelatedScans) {
  Random random(1);
  for (int trial = 0; trial < 4; ++trial) {
    const Cloud figure = simulation::scan_subject(Subject::object, {0}, 10000, random)[0];
    const Cloud other = simulation::scan_subject(trial % 2 == 0 ? Subject::room : Subject::object,
                                                 {0}, 10000, random)[0];
    const Result result =
        align(figure / simulation::radius_of(figure), other / simulation::radius_of(other));
    EXPECT_FALSE(result.converged) << trial;
    EXPECT_NE(result.message.find("chance"), std::string::npos);
  }
}

TEST(Verdict, RefusesUnrelatedScatteredPoints) {
  Random random(2);
  for (const Model model : all_models()) {
    for (const int size : {5, 12, 60, 600}) {
      const int dimensions = simulation::dimensions_of(model);
      Options options;
      options.effort = Effort::fast;
      EXPECT_FALSE(solve({model,
                          random.uniform_points(size, dimensions),
                          random.uniform_points(size, dimensions),
                          {},
                          {}},
                         options)
                       .converged)
          << model << " " << size;
    }
  }
}

TEST(Verdict, AnOverstatedOverlapDoesNotDragThePose) {
  for (const Model model : {Model::rigid3d, Model::similarity2d}) {
    const Case pair = cluttered_shape(model, 1);
    Options options;
    options.overlap = 1;
    EXPECT_TRUE(is_right(pair, solve(pair, options))) << model;
  }
}

TEST(Verdict, AClearPoseIsNotAmbiguous) {
  const Result result = solve(simulation::displaced_scans(Subject::object, 12000, 3));
  EXPECT_TRUE(result.converged);
  EXPECT_FALSE(result.ambiguous);
  EXPECT_EQ(result.free_directions, 0);
  EXPECT_TRUE(result.message.empty());
}

TEST(Guess, HoldsAlongACorridorAndOnAPlane) {
  Random random(4);
  for (const auto& [half_sizes, free] :
       {std::pair{Vector3(50, 1, 1.2), 1}, {Vector3(50, 50, 0.1), 3}}) {
    const Case pair = two_frames(one_box({0, 0, free == 1 ? 0.2 : -1}, half_sizes), 0.7, random);
    const Result result = solve(pair, guessing(Eigen::Translation3d(0, 0, 0.04) * pair.truth));
    EXPECT_TRUE(is_right(pair, result)) << free;
    EXPECT_TRUE(result.ambiguous);
    EXPECT_EQ(result.free_directions, free);
  }
}

TEST(Guess, ChoosesAmongTheSymmetriesOfABox) {
  Random random(5);
  Case pair = two_frames(one_box({0, 0, 0}, {2, 1.4, 1}), 0.2, random);
  for (int flip = 0; flip < 3; ++flip) {
    const Result result =
        solve(pair, guessing(Eigen::AngleAxisd(0.1, Vector3::UnitZ()) * pair.truth));
    EXPECT_TRUE(is_right(pair, result)) << flip;
    EXPECT_TRUE(result.ambiguous);
    ASSERT_FALSE(result.runners_up.empty());
    EXPECT_GT(result.runners_up[0].relative_score, 0.8);
    EXPECT_GT(pair.error(result.runners_up[0].transformation), 1);
    pair.truth.prerotate(Eigen::AngleAxisd(kPi, Vector3::Unit(flip)));
  }
}

TEST(Guess, LosesToAClearlyBetterPose) {
  Random random(6);
  const Case pair = simulation::displaced_scans(Subject::room, 15000, 6);
  EXPECT_TRUE(is_right(pair, solve(pair, guessing(random.motion(Model::rigid3d, 3)))));
}

TEST(Guess, LimitsKeepTheAnswerNearIt) {
  const Case pair = simulation::displaced_scans(Subject::object, 8000, 7);
  const Vector3 centroid = pair.source.rowwise().mean();
  const Eigen::Affine3d guess = pair.truth * Eigen::Translation3d(centroid + Vector3(0.03, 0, 0)) *
                                Eigen::AngleAxisd(1, Vector3::UnitY()) *
                                Eigen::Translation3d(-centroid);
  Options options = guessing(guess);
  options.max_rotation = 1.1;
  options.max_translation = 0.04;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  for (const bool limits_rotation : {true, false}) {
    options.max_rotation = limits_rotation ? 0.3 : 1.1;
    options.max_translation = limits_rotation ? 0.04 : 0.01;
    const Result result = solve(pair, options);
    const Eigen::Affine3d found(result.transformation);
    EXPECT_FALSE(result.converged);
    EXPECT_LE(Eigen::AngleAxisd(found.linear() * guess.linear().transpose()).angle(),
              options.max_rotation);
    EXPECT_LE((found * centroid - guess * centroid).norm(), options.max_translation);
  }
}

}  // namespace
}  // namespace pcl_ia::test
