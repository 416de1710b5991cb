// What release 0.3 added to the library and the tool, and files that it saved. Never change a line
// here or a file in version3/; only add.

#include "programs/shell.h"

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

TEST(Released3, EnumeratorsAndConstantsKeepTheirValues) {
  static_assert(static_cast<int>(Solver::inner) == 3 && static_cast<int>(Model::affine3d) == 8);
  static_assert(kAllInstances == std::numeric_limits<std::size_t>::max());
  EXPECT_EQ(Options().min_confidence, kDefaultMinConfidence);
  EXPECT_EQ(model_named("affine3d"), Model::affine3d);
}

// A structured binding names every member, so it fails if one is added.
TEST(Released3, PlainStructsDoNotGrow) {
  const Transform pose = Transform::Identity();
  const Information none = Information::Zero();
  const auto [values, size, channels, stride] = ColourView{nullptr, 1, 2, 3};
  const auto [own, confidence, visible, ambiguous, rmse, information] =
      Instance{pose, 4, 5, true, 6, none};
  const Scan scan{{nullptr, nullptr, 7}, pose, {}, {}, {}};
  const auto& [points, guess, sensor, colours, mesh] = scan;
  const auto [placement, group, why] = PlacedScan{pose, 8, "alone"};
  const auto [source, target, between, belief, overlap, weight] = Join{9, 10, pose, 11, 12, none};
  const auto [scans, joins, groups, stop_reason, message, seconds, alignments] =
      ScanSetResult{{}, {}, 13, StopReason::failure, "", 14, 15};
  EXPECT_TRUE(stride == 3 && visible == 5 && rmse == 6 && points.size == 7 && group == 8 &&
              target == 10 && overlap == 12 && groups == 13 && alignments == 15);
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

TEST(Released3, OptionsAndResultsKeepTheirOrder) {
  const Transform pose = Transform::Identity();
  // clang-format off
  const Options o{Model::rigid3d, {}, 0, 0, 0, 0, pose, 0, 0, Effort::fast, Solver::inner, 0, 0,
                  AssignmentBackend::lemon, false, 0, {}, 0, 0, {}, nullptr, Search::local, 0, 0, {}, {},
                  1, Mesh(), Mesh(), {nullptr, 2}, {nullptr, 3}, true, false, 0.5, std::vector<Match>(4), true, 5};
  const Result r{pose, true, false, 0, {}, StopReason::failure, "", 0, 0, {}, 0, {}, 0, 0, true, {},
                 0, {}, {}, Information::Zero(), 6, 7, 8, true, {9.0}, {true}, 10, true, {Instance()}};
  const Progress p{"", 0, 0, 0, 0, {}, pose, {}, {}, {pose}, {pose, pose}, {11}};
  // clang-format on
  EXPECT_TRUE(o.noise == 1 && o.source_colours.size == 2 && o.target_colours.size == 3 &&
              o.ignore_colours && !o.distances && o.min_confidence == 0.5 && o.pairs->size() == 4 &&
              o.allow_mirror && o.instances == 5);
  EXPECT_TRUE(r.noise == 6 && r.source_noise == 7 && r.target_noise == 8 && r.used_colours &&
              r.distances[0] == 9 && r.inliers[0] && r.confidence == 10 && r.mirrored &&
              r.instances.size() == 1);
  EXPECT_TRUE(p.vertex_poses.size() == 1 && p.scan_poses.size() == 2 && p.scan_groups[0] == 11);
}

#pragma GCC diagnostic pop

TEST(Released3, EveryNewFormOfAlignIsStillThere) {
  Eigen::Matrix3Xd points(3, 20);
  for (Eigen::Index k = 0; k < points.size(); ++k) points(k) = std::sin(k * k);
  const Eigen::Matrix3Xf floats = points.cast<float>();
  const PointView view{nullptr, points.data(), 20};
  const PreparedCloud few(points.leftCols(10));
  for (const PreparedCloud& grown :
       {few.updated(points), few.updated(floats), few.updated(view), few.updated(view, nullptr)})
    EXPECT_TRUE(align(points, grown).converged);
  EXPECT_EQ(colours_of(floats).channels, 3U);
  EXPECT_EQ(align_all(std::vector{points, points}).groups, 1U);
  EXPECT_EQ(align_all(std::vector{floats, floats}, Options()).groups, 1U);
  EXPECT_FALSE(align_all({Scan{view}, Scan{view}}).failed());

  const Eigen::Matrix3Xd corners{{0, 8, 7, 0.5}, {0, 0, 5, 0.5}, {0, 0, 0, 3}};
  const Mesh mesh({nullptr, corners.data(), 4},
                  {{2, 1, 0, 0, 1, 3, 1, 2, 3, 2, 0, 3}, {3, 6, 9, 12}}, 3000);
  const PointView scan = mesh.sample().points();
  for (const Result& result : {align(scan, mesh), align(mesh, scan), align(mesh, mesh, Options())})
    EXPECT_TRUE(result.converged && result.transformation.isIdentity(1e-3));
}

class Released3Tool : public ::testing::Test {
 protected:
  Released3Tool() { std::filesystem::copy(PCL_IA_RELEASED "/version3", folder.path()); }

  std::string run(const std::string& arguments) const {
    const Outcome outcome = run_in(folder, "pcl_ia_register " + arguments);
    EXPECT_EQ(outcome.status, 0) << arguments << outcome.err;
    return outcome.out;
  }

  /// At every depth. Of a list, the first entry stands for all.
  static void expect_keys(const Json& before, const Json& now, const std::string& path) {
    for (const auto& [key, value] : before) {
      ASSERT_GE(now.count(key), 1U) << path << '/' << key;
      expect_keys(value, now.find(key)->second, std::string(path).append("/").append(key));
    }
  }

  ScratchFolder folder;
  const std::string scans = "target.xyz source.xyz third.xyz ";
  const Eigen::Matrix4d truth{{0, -1, 0, 5}, {1, 0, 0, -2}, {0, 0, 1, 1}, {0, 0, 0, 1}};
};

TEST_F(Released3Tool, PrintsEveryKeyThatItDid) {
  const Json pair = parse_json(folder.read("answer.json"));
  ASSERT_EQ(pair.size(), 25U);
  expect_keys(pair, parse_json(run("source.xyz target.xyz --json --instances 1")), "");
  expect_keys(parse_json(folder.read("scans.json")), parse_json(run(scans + "--json")), "");
}

TEST_F(Released3Tool, TakesEveryFlagThatItDid) {
  folder.write("pairs.txt", "0 0\n1 1\n2 2\n3 3\n4 4\n5 5\n6 6\n7 7\n8 8\n9 9\n");
  for (const std::string flags :
       {"--allow-mirror", "--pairs pairs.txt", "--instances all", "--noise 0.01 --ignore-colours",
        "--min-confidence 0.9", "--distances --output out.ply", "--solver inner",
        "--model affine3d"}) {
    EXPECT_TRUE(io::parse_transform(run("source.xyz target.xyz " + flags)).isApprox(truth, 1e-4))
        << flags;
  }
  run(scans + "--output all.ply --output-folder moved");
  EXPECT_EQ(io::read_points(folder / "all.ply").size(), 72U);
  EXPECT_TRUE(io::read_points(folder / "moved/source.xyz")
                  .points.isApprox(io::read_points(folder / "target.xyz").points, 1e-4));
}

TEST_F(Released3Tool, TakesItsSavedAnswersAsGuesses) {
  for (const std::string guess : {"answer.json", "summary.txt"})
    EXPECT_TRUE(io::read_transform(folder / guess).isApprox(truth, 1e-12)) << guess;
  EXPECT_TRUE(io::read_transforms(folder / "matrices.txt", 3)[1].isApprox(truth, 1e-12));
  run(scans + "--guess matrices.txt --search local --save-transformation again.txt");
  EXPECT_TRUE(io::read_transforms(folder / "again.txt", 3)[1].isApprox(truth, 1e-6));
}

TEST_F(Released3Tool, WritesTheVerticesOfItsGraphAsItDid) {
  run(scans + "--graph now.g2o");
  std::istringstream before(folder.read("scans.g2o"));
  std::istringstream now(folder.read("now.g2o"));
  for (int vertex = 0; vertex < 3; ++vertex) {
    std::array<std::string, 2> tags;
    before >> tags[0];
    while (now >> tags[1] && tags[1] != tags[0]) {
    }
    for (int k = 0; k < 8; ++k) {
      std::array<double, 2> numbers{0, 1};
      before >> numbers[0];
      now >> numbers[1];
      EXPECT_NEAR(numbers[0], numbers[1], 1e-6) << vertex;
    }
  }
  EXPECT_NE(folder.read("now.g2o").find("\nEDGE_SE3:QUAT "), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
