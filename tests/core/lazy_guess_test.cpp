// Frames of one sensor, with the guess that nothing has moved. Its rays and a large plain surface
// then fit better than the true pose does.

#include "core/reference.h"
#include "simulation/scans.h"
#include "simulation/world.h"

namespace pcl_ia::test {
namespace {

using Eigen::Affine3d;
using Eigen::AngleAxisd;
using Eigen::Translation3d;
using simulation::placed;
using simulation::World;

/// The same rays from two poses of the sensor, each frame in the sensor's own coordinates.
Case frames_of(const std::array<World, 2>& worlds, const std::array<Affine3d, 2>& poses,
               const Cloud& rays, double range, double noise, Random& random) {
  const auto frame = [&](int k) {
    return Cloud(poses[k].inverse() * worlds[k].scan(poses[k].translation(),
                                                     poses[k].linear() * rays, range, noise,
                                                     random));
  };
  Case pair{Model::rigid3d, frame(0), frame(1), poses[1].inverse() * poses[0], {}};
  pair.probes = pair.source;
  return pair;
}

/// It looks down at the origin.
Affine3d camera_at(double distance, double tilt) {
  return Affine3d(AngleAxisd(tilt, Vector3::UnitY()) * Translation3d(-distance, 0, 0));
}

class LazyGuess : public ::testing::TestWithParam<int> {
 protected:
  LazyGuess() { options.identity_is_guess = true; }

  Random random{static_cast<std::uint64_t>(GetParam())};
  Options options;
};

TEST_P(LazyGuess, AFigureOnATurntableShowsTheTurnThoughThePlateDoesNot) {
  World world;
  world.add_ellipsoid(placed({0, 0, 0}, {0.15, 0.15, 1e-4}));
  for (int lump = 0; lump < 6; ++lump)
    world.add_ellipsoid(placed(Vector3(0, 0, 0.03) + 0.025 * random.uniform_points(1),
                               Vector3(0.035, 0.02, 0.025), random.uniform(0, 3)));
  const Affine3d camera = camera_at(0.6, 0.8);
  const Cloud rays = simulation::fan_of_rays(40000, 1, {0, 0}, {0.6, 0.6});
  Case pair = frames_of({world, world},
                        {AngleAxisd(random.uniform(0.3, 0.6), Vector3::UnitZ()) * camera, camera},
                        rays, 2, 3e-4, random);
  pair.tolerance = 0.002;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
  EXPECT_TRUE(is_right(pair, solve(pair)));
}

TEST_P(LazyGuess, APlankThatSlidesIsPlacedByItsOutline) {
  World world;
  world.add_box(placed({0, 0, 0}, {0.05, 0.3, 0.02}));
  const Affine3d camera = camera_at(1.2, 0.9);
  const Cloud rays = simulation::fan_of_rays(90000, 1, {0, 0}, {0.8, 0.8});
  Case pair =
      frames_of({world, world}, {Translation3d(0, random.uniform(0.02, 0.05), 0) * camera, camera},
                rays, 3, 5e-4, random);
  pair.tolerance = 0.005;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
}

TEST_P(LazyGuess, AFewPostsFixTheWayAlongAnAisle) {
  World world;
  for (const double side : {-1.0, 1.0}) {
    world.add_box(placed({0, 1.5 * side, 0}, {40, 0.5, 1}));
    for (int post = -2; post <= 2; ++post)
      world.add_box(placed({2.3 * post + random.uniform(-0.5, 0.5), side, 0}, {0.05, 0.08, 1}));
  }
  const Cloud rays = simulation::fan_of_rays(900, 900, {0, 0}, {4.7, 0});
  Case pair =
      frames_of({world, world},
                {Affine3d(Translation3d(random.uniform(0.15, 0.4), 0.02, 0)), Affine3d::Identity()},
                rays, 10, 0.005, random);
  pair.model = Model::rigid2d;
  pair.tolerance = 0.03;
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
}

TEST_P(LazyGuess, LorriesThatKeepPaceAreMostOfThePointsAndLittleOfTheStreet) {
  World street;
  street.add_box(placed({0, 0, -1}, {90, 90, 1}));
  for (int house = 0; house < 24; ++house) {
    const Vector3 place(6.0 * (house - 12) + random.uniform(-2, 2),
                        (house % 2 == 0 ? 1 : -1) * random.uniform(13, 19), 0);
    street.add_box(
        placed(place, {random.uniform(2, 4), 3, random.uniform(8, 16)}, random.uniform(-0.4, 0.4)));
  }
  const std::array<Affine3d, 2> poses{Affine3d(Translation3d(random.uniform(0.8, 1.3), 0, 1.8)),
                                      Affine3d(Translation3d(0, 0, 1.8))};
  std::array<World, 2> worlds{street, street};
  for (int k = 0; k < 2; ++k) {
    worlds[k].add_box(poses[k] * placed({3, 3.3, -0.2}, {5, 1.2, 1.4}));
    worlds[k].add_box(poses[k] * placed({-4, -3.3, -0.2}, {5, 1.2, 1.4}));
  }
  const Cloud rays = simulation::fan_of_rays(40000, 25, {0, -0.1}, {simulation::kTurn, 0.55});
  Case pair = frames_of(worlds, poses, rays, 70, 0.015, random);
  pair.tolerance = 0.1;
  options.guess = (Translation3d(0.1, 0.05, 0) * pair.truth).matrix();
  EXPECT_TRUE(is_right(pair, solve(pair, options)));
}

TEST_P(LazyGuess, AGuessThatIsHalfATurnOutInARoomIsNotConfirmed) {
  World room;
  room.add_box(placed({0, 0, 1.3}, {3, 2, 1.3}));
  for (int piece = 0; piece < 3; ++piece)
    room.add_box(placed({random.uniform(1.2, 2.4), random.uniform(-1.5, 1.5), 0},
                        {0.35, 0.3, random.uniform(0.6, 1.5)}));
  const Cloud rays = simulation::fan_of_rays(20000, 2, {0, 0}, {simulation::kTurn, 2.6});
  Case pair = frames_of(
      {room, room}, {Affine3d(Translation3d(0.3, 0.2, 1.2)), Affine3d(Translation3d(-0.2, 0, 1.2))},
      rays, 9, 0.005, random);
  pair.tolerance = 0.05;
  options.guess = (Translation3d(0.2, 0, -1.2) * AngleAxisd(kPi, Vector3::UnitZ()) *
                   Translation3d(0.3, 0.2, 1.2))
                      .matrix();
  for (const Search scope : {Search::global, Search::when_lost}) {
    options.search = scope;
    EXPECT_TRUE(is_right(pair, solve(pair, options)));
  }
}

TEST_P(LazyGuess, OtherUnitsAreRefusedAndNamed) {
  const Case pair =
      simulation::displaced_scans(static_cast<simulation::Subject>(GetParam()), 10000, 1);
  for (const double factor : {1000.0, 0.001, 25.4, 0.3048}) {
    const Result result = align(Cloud(pair.source / factor), pair.target);
    EXPECT_FALSE(result.converged) << factor;
    EXPECT_EQ(result.reason, Reason::units) << factor << ' ' << result.message;
    EXPECT_NEAR(result.unit_factor / factor, 1, 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, LazyGuess, ::testing::Range(0, 3));

}  // namespace
}  // namespace pcl_ia::test
