#include "core/reference.h"
#include "scratch_folder.h"
#include "simulation/scans.h"
#include "simulation/world.h"

#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/points/views.h>
#include <pcl_ia_registration/support/cores.h>

#include <future>
#include <set>

namespace pcl_ia::test {
namespace {

TEST(Tree, FindsWhatAScanOfAllPointsDoes) {
  Random random(1);
  for (const int size : {1, 2, 30, 9000}) {
    Buffer<TreePoint> given;
    std::set<std::array<float, 3>> distinct;
    for (int k = 0; k < size; ++k) {
      // Rounding makes repeats, and the powers make scales far apart.
      const Vector3f at =
          ((8 * random.normal_points(1)).array().round() * std::pow(10, k % 50 == 0 ? -k % 7 : 0))
              .cast<float>();
      given.push_back({at, static_cast<std::uint32_t>(k)});
      distinct.insert({at.x(), at.y(), at.z()});
    }
    Workers workers(2);
    const PointTree tree(given, PointTree::Repeats::drop, workers);
    ASSERT_EQ(tree.points().size(), distinct.size());
    std::vector<Vector3f> queries(37);
    for (Vector3f& query : queries) query = 8 * random.normal_points(1).cast<float>();
    std::vector<int> together(queries.size());
    tree.nearest_of_each(queries.data(), size_of(queries), 3, together.data());
    Neighbours found;
    for (int k = 0; k < size_of(queries); ++k) {
      const auto distance_of = [&](int position) {
        return (tree.points()[position].at - queries[k]).norm();
      };
      std::vector<float> all(distinct.size());
      for (int j = 0; j < size_of(all); ++j) all[j] = distance_of(j);
      std::sort(all.begin(), all.end());
      EXPECT_FLOAT_EQ(distance_of(tree.nearest(queries[k], 1e9)), all[0]);
      EXPECT_LE(distance_of(tree.roughly_nearest(queries[k], 1e9)), 2 * all[0]);
      EXPECT_FLOAT_EQ(together[k] < 0 ? 3 : distance_of(together[k]), std::min(all[0], 3.0F));
      tree.find(queries[k], 5, found);
      ASSERT_EQ(size_of(found.positions), std::min(5, size_of(all)));
      EXPECT_FLOAT_EQ(distance_of(found.positions.back()), all[found.positions.size() - 1]);
    }
  }
}

TEST(Level, FindsTheSameSurfelsHoweverFewBricksItKeeps) {
  Random random(2);
  const PointTree tree(points_of(random.uniform_points(3000)));
  constexpr int kBlocks = 40;
  const Eigen::Matrix3Xf queries =
      1.2F * random.uniform_points(kBlocks * kPointBlock).cast<float>();
  const auto nearest_in = [&](const Level& level) {
    Eigen::Matrix3Xf nearest(3, queries.cols());
    Workers workers(4);
    workers.for_each(kBlocks, [&](int block) {
      float points[3][kPointBlock];
      for (int k = 0; k < kPointBlock; ++k) {
        for (int axis = 0; axis < 3; ++axis)
          points[axis][k] = queries(axis, block * kPointBlock + k);
      }
      std::array<const Surfel*, kPointBlock> found;
      level.near(points, kPointBlock, 1, found.data());
      for (int k = 0; k < kPointBlock; ++k) nearest.col(block * kPointBlock + k) = found[k]->point;
    });
    return nearest;
  };
  const Eigen::Matrix3Xf expected = nearest_in(Level(tree, 0.03F, false));
  const Eigen::Index near = ((expected - queries).colwise().norm().array() < 0.2F).count();
  EXPECT_GT(near, queries.cols() / 3);
  EXPECT_LT(near, queries.cols());
  for (const int most_bricks : {0, 200})
    EXPECT_TRUE(nearest_in(Level(tree, 0.03F, false, most_bricks)) == expected) << most_bricks;
}

TEST(BrickCache, GrantsOnlyItsRoomAndRefillsOnlyWhatWasPushedOut) {
  const BrickCache cache(2);
  EXPECT_TRUE(cache.take_room());
  EXPECT_TRUE(cache.take_room());
  EXPECT_FALSE(cache.take_room());
  const std::array<std::uint16_t, 2> values{7, 9};
  int fills = 0;
  for (const int k : {0, 0, 1, 1, 0}) {
    const auto fill = [&](Brick& brick) {
      brick.fill(values[k]);
      ++fills;
    };
    EXPECT_EQ(cache.look_up(&values[k], 5, fill), values[k]);
  }
  EXPECT_EQ(fills, 3);
}

TEST(PreparedCloud, GivesAFreshCloudsAnswerInAnyOrderAndFromAnyThread) {
  Random random(2);
  const std::vector<Cloud> scans =
      simulation::scan_subject(simulation::Subject::room, {0, 0.3, -0.4, 0.1}, 12000, random);
  Cloud given = scans[0];
  const PreparedCloud map(given);
  given.setZero();
  const std::vector<Cloud> sources{scans[1], scans[2].leftCols(3000), scans[3].rightCols(400)};
  std::vector<std::future<Result>> runs;
  runs.reserve(6);
  for (int k = 0; k < 6; ++k)
    runs.push_back(std::async(std::launch::async, [&, k] { return align(sources[k % 3], map); }));
  for (int k = 0; k < 3; ++k) {
    const Result fresh = align(sources[k], scans[0]);
    EXPECT_TRUE(fresh.converged || k > 0);
    for (const Result& kept :
         {runs[k].get(), runs[k + 3].get(), align(PreparedCloud(sources[k]), map)}) {
      EXPECT_EQ(kept.transformation, fresh.transformation) << k;
      EXPECT_EQ(kept.converged, fresh.converged);
      EXPECT_EQ(kept.energy, fresh.energy);
    }
  }
}

TEST(PreparedCloud, AGrownMapIsAFreshOneAndHasItsNewPoints) {
  Random random(3);
  const std::vector<Cloud> rooms =
      simulation::scan_subject(simulation::Subject::room, {0}, 45000, random);
  const std::vector<Cloud> annex =
      simulation::scan_subject(simulation::Subject::object, {0, 0}, 3000, random);
  // The new points lie below the old ones on every axis, which moves the grid of tiles.
  const Eigen::Affine3d place =
      Eigen::Translation3d(-9, -8, -7) * Eigen::Scaling(1 / simulation::radius_of(annex[0]));
  Cloud map(3, 33000 + annex[0].cols());
  map << random.shuffled(rooms[0]).leftCols(33000), place * annex[0];
  Options options;
  options.search = Search::local;
  options.guess(0, 3) = 0.03;
  const Cloud old_place = map.leftCols(4000);
  const Cloud new_place = place * annex[1];
  const PreparedCloud before(map.leftCols(33000));
  EXPECT_TRUE(align(old_place, before, options).converged);
  EXPECT_FALSE(align(new_place, before, options).converged);
  Cloud edited = map;
  edited.leftCols(33000).row(2).array() += 0.02;
  for (const Cloud* const target : {&map, &edited}) {
    const PreparedCloud after = before.updated(*target);
    for (const Cloud* const scan : {&old_place, &new_place}) {
      const Result result = align(*scan, after, options);
      EXPECT_TRUE(result.converged) << result.message;
      const Vector3 middle = scan->rowwise().mean();
      const Vector3 truth(0, 0, target == &edited && scan == &old_place ? 0.02 : 0);
      EXPECT_LT((Eigen::Affine3d(result.transformation) * middle - middle - truth).norm(), 0.005);
      EXPECT_EQ(result.transformation, align(*scan, *target, options).transformation);
    }
  }
}

TEST(PreparedCloud, ServesEveryModelAndReportsItsFaultsWhenUsed) {
  const Case pair = cluttered_shape(Model::rigid2d, 1);
  const PreparedCloud target(pair.target);
  for (const Model model : {Model::rigid3d, Model::similarity2d, Model::rigid2d}) {
    Options options;
    options.model = model;
    EXPECT_EQ(align(pair.source, target, options).transformation,
              align(pair.source, pair.target, options).transformation);
  }
  EXPECT_EQ(align(pair.source, PreparedCloud(Cloud(3, 0))).message, "the target cloud is empty");
  EXPECT_EQ(align(PreparedCloud(PointView{nullptr, nullptr, 5}), target).message,
            "the source cloud is null");
}

TEST(PreparedCloud, MatchesAtFullResolutionHoweverLargeTheTarget) {
  Random random(3);
  Case pair = simulation::scan_pair(simulation::Subject::room, 0, 400000, random);
  pair.probes = pair.source = random.shuffled(pair.target).leftCols(5000);
  const Result result = solve(pair);
  EXPECT_EQ(result.matches.size(), 5000U);
  EXPECT_LT(result.rmse, 1e-6);
}

/// A depth picture of a room in any pose, and the eyes that the library takes it to have.
class SensorHints : public ::testing::Test {
 protected:
  SensorHints() {
    simulation::World world;
    world.add_box(simulation::placed({0, 0, 1}, {2, 1.5, 2}, 0.3));
    world.add_box(simulation::placed({0.3, 0.2, 2}, {0.3, 0.3, 0.3}, 1));
    Cloud rays(3, kWidth * kWidth);
    for (int k = 0; k < rays.cols(); ++k) {
      const int row = k / kWidth;
      rays.col(k) = Vector3(k % kWidth - 40, row - 40, 60).normalized();
    }
    picture = world.scan({0, 0, 0}, rays, 10, 0.002, random);
  }

  /// Those that are not mere guesses, in the cloud's coordinates.
  static Points known_eyes(const Cloud& points, const Sensor& sensor,
                           std::size_t* count = nullptr) {
    Workers workers(1);
    const CloudStore store(detail::view_of_matrix(points));
    const pcl_ia::Cloud cloud(store.prepared({}, kSource, 3, workers), 1);
    const Views views = views_of(cloud, cloud.surface(0.05), sensor, workers);
    if (count != nullptr) *count = views.size();
    Points eyes;
    for (const View& view : views) {
      if (view.is_known) eyes.emplace_back(view.viewpoint + cloud.survey().centre());
    }
    return eyes;
  }

  static constexpr int kWidth = 80;
  Random random{4};
  Cloud picture;
  Eigen::Affine3d pose =
      Eigen::Translation3d(5, -3, 1) * Eigen::AngleAxisd(1, Vector3(1, 2, 2) / 3);
};

TEST_F(SensorHints, TheOriginCountsOnlyInTheSensorsFrame) {
  EXPECT_LT(known_eyes(picture, {}).at(0).norm(), 1e-6);
  EXPECT_TRUE(known_eyes(pose * picture, {}).empty());
}

TEST(Views, AGuessedPlaceIsDrawnCoarselyHoweverFineTheSample) {
  Random random(5);
  const Cloud scan = random.motion(Model::rigid3d, 50) *
                     simulation::scan_subject(simulation::Subject::room, {0}, 400000, random)[0];
  Workers workers(2);
  const CloudStore store(detail::view_of_matrix(scan));
  const pcl_ia::Cloud cloud(store.prepared({}, kSource, 3, workers), 1);
  const auto pixel_for = [&](double spacing) {
    const View view = views_of(cloud, cloud.surface(spacing), {}, workers).at(0);
    EXPECT_FALSE(view.is_known);
    return view.pixel;
  };
  EXPECT_LT(pixel_for(0.05), pixel_for(0.1));
  EXPECT_EQ(pixel_for(0.002), pixel_for(0.004));
}

// Between two of a lidar's rings the ground lies far in front of the outer one.
TEST(Views, GroundAtASlantIsNotSeenThroughButAWallOnItIs) {
  Random random(6);
  simulation::World yard;
  yard.add_box(simulation::placed({0, 0, 8.2}, {30, 30, 10}));
  const Cloud rays = simulation::fan_of_rays(30000, 30, {0, -0.1}, {simulation::kTurn, 0.6});
  const Cloud scan = yard.scan({0, 0, 0}, rays, 70, 0.01, random);
  Workers workers(1);
  const CloudStore store(detail::view_of_matrix(scan));
  const pcl_ia::Cloud cloud(store.prepared({}, kSource, 3, workers), 1);
  const View view = views_of(cloud, cloud.surface(0.4), {}, workers).at(0);
  Surfels ground;
  Surfels wall;
  for (int k = 0; k < 500; ++k) {
    const Vector3 below(random.uniform(5, 25), random.uniform(-20, 20), -1.8);
    const Vector3 ahead(10, random.uniform(-3, 3), random.uniform(-0.8, 1));
    ground.push_back({cloud.to_working(below).cast<float>(), Vector3f::UnitZ()});
    wall.push_back({cloud.to_working(ahead).cast<float>(), Vector3f::UnitX()});
  }
  EXPECT_EQ(seen_through(view, SurfelColumns(ground), {}), 0);
  EXPECT_EQ(seen_through(view, SurfelColumns(wall), {}), size_of(wall));
}

TEST_F(SensorHints, AnOriginOrAGridGivesTheEye) {
  Sensor told;
  told.origin = pose.translation();
  EXPECT_LT((known_eyes(pose * picture, told).at(0) - pose.translation()).norm(), 1e-6);
  told.origin = pose * Vector3(30, 0, 2);
  EXPECT_TRUE(known_eyes(pose * picture, told).empty()) << "the points contradict it";
  Sensor organised;
  organised.grid_width = kWidth;
  EXPECT_LT((known_eyes(pose * picture, organised).at(0) - pose.translation()).norm(), 1e-3);
}

TEST_F(SensorHints, NormalsChooseTheSide) {
  const Cloud moved = pose * picture;
  const Cloud normals = pose.linear() * -picture.colwise().normalized();
  std::size_t sides = 0;
  known_eyes(moved, {}, &sides);
  EXPECT_EQ(sides, 2U);
  Sensor oriented;
  oriented.normals = detail::view_of_matrix(normals);
  known_eyes(moved, oriented, &sides);
  EXPECT_EQ(sides, 1U);
}

TEST(Cores, AreLimitedByTheTightestControlGroup) {
  const ScratchFolder folder;
  std::filesystem::create_directories(folder.path() / "pod/job");
  std::filesystem::create_directories(folder.path() / "cpu");
  EXPECT_EQ(core_quota("0::/pod/job\n", folder.path()), 0U);
  folder.write("pod/job/cpu.max", "max 100000\n");
  folder.write("pod/cpu.max", "250000 100000\n");
  EXPECT_EQ(core_quota("0::/pod/job\n", folder.path()), 3U);
  folder.write("cpu/cpu.cfs_quota_us", "50000\n");
  folder.write("cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(core_quota("5:memory:/a\n4:cpu,cpuacct:/docker/1\n", folder.path()), 1U);
  EXPECT_EQ(core_quota("4:cpuset:/\n", folder.path()), 0U);
}

#ifdef __GLIBC__
TEST(Cores, OfAMovedThreadStayThoseOfItsCreator) {
  std::promise<void> moved;
  cpu_set_t own;
  cpu_set_t its;
  std::thread thread([&, done = moved.get_future()] {
    done.wait();
    EXPECT_EQ(sched_getaffinity(0, sizeof its, &its), 0);
  });
  move_to_another_core(thread);
  moved.set_value();
  thread.join();
  ASSERT_EQ(sched_getaffinity(0, sizeof own, &own), 0);
  EXPECT_TRUE(CPU_EQUAL(&own, &its));
}
#endif

TEST(Workers, ShareTheTasksOfTasksAndPassOnTheFirstError) {
  for (const unsigned threads : {1, 2, 5}) {
    Workers workers(threads);
    for (int repeat = 0; repeat < 50; ++repeat) {
      std::vector<int> visits(3 * 40);
      try {
        workers.for_each(3, [&](int outer) {
          workers.for_each(40, [&](int inner) { ++visits[40 * outer + inner]; });
          if (outer > 0) throw std::runtime_error(std::to_string(outer));
        });
        ADD_FAILURE() << "nothing was thrown";
      } catch (const std::runtime_error& error) {
        EXPECT_STREQ(error.what(), "1");
      }
      // The task after the first that threw may be skipped.
      EXPECT_EQ(std::count(visits.begin(), visits.begin() + 80, 1), 80);
      EXPECT_EQ(*std::max_element(visits.begin(), visits.end()), 1);
    }
  }
}

}  // namespace
}  // namespace pcl_ia::test
