// What release 0.2 added to the library and the tool, and files that it saved. Never change a line
// here or a file in version2/; only add.

#include "programs/shell.h"

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/point_view.h>

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

TEST(Released2, EnumeratorsKeepTheirValuesAndNames) {
  static_assert(static_cast<int>(Solver::concave) == 2);
  static_assert(static_cast<int>(Search::global) == 0 && static_cast<int>(Search::when_lost) == 1 &&
                static_cast<int>(Search::local) == 2);
  static_assert(static_cast<int>(StopReason::rival_found) == 11);
  EXPECT_STREQ(name_of(StopReason::rival_found), "rival_found");
}

// A structured binding names every member, so it fails if one is added.
TEST(Released2, PlainStructsDoNotGrow) {
  const auto [floats, doubles, size, stride] = PointView{nullptr, nullptr, 1, 4};
  const auto [source, target, squared_distance] = Match{2, 3, 4};
  const auto [sources, targets, matches, sampled, within] = Problem{5, 6, 7, true, 8};
  const auto [pose, relative_score] = RunnerUp{Transform::Identity(), 9};
  const auto [name, seconds, end] = Stage{"stage", 10, Transform::Identity()};
  const auto [assignments, facets, cells] = Work{11, 12, 13};
  const auto [parameters, jacobian] = CustomModel{14, {}};
  const Sensor sensor{Eigen::Vector3d(15, 0, 0), 16, {}};
  const auto& [origin, grid_width, normals] = sensor;
  const auto [iterations, distance, reciprocal, revise, finished] =
      Refinement{17, 18, true, {}, {}};
  EXPECT_TRUE(stride == 4 && squared_distance == 4 && within == 8 && relative_score == 9 &&
              seconds == 10 && cells == 13 && parameters == 14 && origin->x() == 15 &&
              grid_width == 16 && normals.size == 0 && distance == 18);
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

TEST(Released2, OptionsAndResultsKeepTheirOrder) {
  const Transform pose = Transform::Identity();
  // clang-format off
  const Options o{Model::rigid3d, {}, 0, 0, 0, 0, pose, 0, 0, Effort::fast, Solver::concave, 0, 0,
                  AssignmentBackend::lemon, false, 0, {}, 0, 0, {}, nullptr,
                  Search::local, 1, 2, {{}, 3, {}}, {{}, 4, {}}};
  const Result r{pose, true, false, 0, {}, StopReason::failure, "", 0, 0, {}, 0, {}, 0, 0, true, {},
                 0, {}, {}, 5 * Information::Identity()};
  const Progress p{"", 0, 0, 0, 0, {}, pose, {}, {{6, 7, 8, 9}}};
  // clang-format on
  EXPECT_TRUE(o.search == Search::local && o.max_origin_translation == 1 && o.within == 2 &&
              o.source_sensor.grid_width == 3 && o.target_sensor.grid_width == 4);
  EXPECT_EQ(r.information(5, 5), 5);
  EXPECT_EQ(p.open_cells[0][3], 9);
  static_assert(std::is_same_v<Information, Eigen::Matrix<double, 6, 6, Eigen::DontAlign>>);
  const Options usual;
  EXPECT_TRUE(usual.search == Search::global && std::isinf(usual.max_origin_translation) &&
              usual.within == 0 && !usual.source_sensor.origin);
}

#pragma GCC diagnostic pop

TEST(Released2, EveryFormOfAlignToAPreparedCloudIsStillThere) {
  Eigen::Matrix3Xd source(3, 20);
  for (Eigen::Index k = 0; k < source.size(); ++k) source(k) = std::sin(k * k);
  const auto target = std::make_shared<const Eigen::Matrix3Xd>(source.array() + 5);
  const Eigen::Matrix3Xf floats = source.cast<float>();
  const PointView view{nullptr, target->data(), 20};
  const PreparedCloud kept(*target);
  for (const Result& result :
       {align(source, kept), align(floats, kept, Options()), align(PreparedCloud(floats), kept, {}),
        align(PointView{floats.data(), nullptr, 20}, PreparedCloud(view)),
        align(PreparedCloud(source), PreparedCloud(view, target))}) {
    EXPECT_TRUE(result.converged);
    EXPECT_NEAR(result.transformation(1, 3), 5, 1e-5);
  }
}

class Released2Tool : public ::testing::Test {
 protected:
  Released2Tool() { std::filesystem::copy(PCL_IA_RELEASED "/version2", folder.path()); }

  void expect_truth(const std::string& arguments) const {
    const Outcome outcome = run_in(folder, "pcl_ia_register " + arguments);
    ASSERT_EQ(outcome.status, 0) << arguments << outcome.err;
    EXPECT_TRUE(io::parse_transform(outcome.out).isApprox(truth, 1e-4)) << arguments;
  }

  ScratchFolder folder;
  const Eigen::Matrix4d truth{{0, -1, 0, 5}, {1, 0, 0, -2}, {0, 0, 1, 1}, {0, 0, 0, 1}};
};

TEST_F(Released2Tool, PrintsEveryKeyThatItDid) {
  const Json before = parse_json(folder.read("answer.json"));
  const Json now = parse_json(run_in(folder, "pcl_ia_register source.xyz target.xyz --json").out);
  ASSERT_EQ(before.size(), 18U);
  for (const auto& [key, value] : before) {
    ASSERT_EQ(now.count(key), 1U) << key;
    for (const auto& [inner, unused] : value)
      EXPECT_GE(now.get_child(key).count(inner), 1U) << key << '/' << inner;
  }
  EXPECT_EQ(now.get_child("information").size(), 6U);
}

TEST_F(Released2Tool, TakesEveryFlagThatItDid) {
  for (const std::string flags :
       {"--search global --solver concave", "--search when-lost", "--certify --within 0.5",
        "--search local --guess matrix.txt --max-origin-translation 0.1", "--columns 1,2,3",
        "--source-columns x,y,z,nx,ny,nz,_ --target-columns 1,2,3", "--output out.las",
        "--output out.obj"})
    expect_truth("source.xyz target.xyz " + flags);
  expect_truth("source.obj target.obj --mesh-points 5000 --output out.stl");
  expect_truth("source.obj target.obj --mesh-points 0");
}

TEST_F(Released2Tool, TakesItsSavedAnswersAsGuesses) {
  for (const std::string guess : {"matrix.txt", "answer.json", "summary.txt"}) {
    EXPECT_TRUE(io::read_transform(folder / guess).isApprox(truth, 1e-12)) << guess;
    expect_truth("source.xyz target.xyz --max-rotation 1 --max-translation 0.01 --guess " + guess);
  }
}

TEST_F(Released2Tool, OpensItsWrittenCloudsWhole) {
  const Eigen::Matrix3Xd target = io::read_points(folder / "target.xyz").points;
  for (const std::string name : {"aligned.las", "aligned.obj"}) {
    const io::PointFile file = io::read_points(folder / name);
    EXPECT_TRUE(file.points.isApprox(target, 1e-4)) << name;
    EXPECT_TRUE(io::normals_of(file).col(1).isApprox(Eigen::Vector3d(-0.6, 0, 0.8), 1e-6)) << name;
    expect_truth("source.xyz " + name);
  }
  EXPECT_EQ(io::read_points(folder / "aligned.las").field("intensity")->value(1), 10);
}

TEST_F(Released2Tool, OpensItsWrittenMeshesWhole) {
  const io::PointFile target = io::read_points(folder / "target.obj");
  for (const std::string format : {"obj", "ply", "stl"}) {
    const io::PointFile file = io::read_points(folder / ("aligned_mesh." + format));
    for (const auto& corner : target.points.colwise())
      EXPECT_LT((file.points.colwise() - corner).colwise().norm().minCoeff(), 1e-6) << format;
    // An STL holds the square as two triangles.
    EXPECT_EQ(io::faces_of(file).ends.size(), format == "stl" ? 6U : 5U);
    expect_truth("source.obj aligned_mesh." + format + " --mesh-points 5000");
  }
}

}  // namespace
}  // namespace pcl_ia::test
