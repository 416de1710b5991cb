#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include "programs/shell.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

class Tool : public ::testing::Test {
 protected:
  Tool() { save(pair); }

  void save(const simulation::Case& clouds) const {
    save_cloud(folder, "source.xyz", clouds.source);
    save_cloud(folder, "target.PLY", clouds.target);
  }

  Outcome run(const std::string& flags) const {
    return run_in(folder, "pcl_ia_register source.xyz target.PLY " + flags);
  }

  ScratchFolder folder;
  simulation::Case pair = simulation::displaced_scans(simulation::Subject::object, 8000, 1);
};

TEST_F(Tool, PrintsOneJsonObject) {
  const Outcome outcome = run("--json");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  const auto json = parse_json(outcome.out);
  EXPECT_TRUE(json.get<bool>("converged"));
  EXPECT_FALSE(json.get<bool>("certified"));
  EXPECT_TRUE(json.get<bool>("problem.sampled"));
  EXPECT_EQ(json.get<std::string>("stop_reason"), "work_budget");
  EXPECT_EQ(json.get<double>("lower_bound"), 0);
  for (const char* key : {"seconds", "overlap", "rmse", "energy", "problem.matches"})
    EXPECT_GT(json.get<double>(key), 0) << key;
  EXPECT_LT(pair.error(io::parse_transform(outcome.out)), pair.tolerance);
}

TEST_F(Tool, TakesWhatItPrintsOrSavesAsAGuess) {
  folder.write("summary.txt", run("--save-transformation pose.txt").out);
  folder.write("result.json", run("--json").out);
  for (const std::string guess : {"summary.txt", "pose.txt", "result.json"}) {
    const Outcome outcome = run("--max-rotation 1 --max-translation 0.001 --guess " + guess);
    EXPECT_EQ(outcome.status, 0) << guess << outcome.err;
    EXPECT_LT(pair.error(io::parse_transform(outcome.out)), pair.tolerance);
  }
}

TEST_F(Tool, TakesPairsAndAllowsAMirror) {
  simulation::Random random(1);
  pair = simulation::paired_points(Model::rigid3d, 200, 30, 1, random);
  pair.source.row(0) *= -1;
  save(pair);
  std::string list;
  for (int k = 0; k < 200; ++k) list += std::to_string(k) + ' ' + std::to_string(k) + '\n';
  folder.write("pairs.txt", list);
  const Outcome outcome = run("--pairs pairs.txt --allow-mirror --json --output aligned.xyz");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_TRUE(parse_json(outcome.out).get<bool>("mirrored"));
  EXPECT_LT((io::read_points(folder / "aligned.xyz").points - pair.target)
                .leftCols(30)
                .cwiseAbs()
                .maxCoeff(),
            0.02);

  folder.write("pairs.txt", list + "7 200\n");
  const Outcome refused = run("--pairs pairs.txt");
  EXPECT_EQ(refused.status, 2);
  EXPECT_NE(refused.err.find("pairs.txt: line 201: target index 200"), std::string::npos)
      << refused.err;
}

TEST_F(Tool, KeepsSurveyCoordinatesFromInputToOutput) {
  pair = simulation::displaced_scans(simulation::Subject::room, 8000, 1);
  pair.target =
      (pair.truth * pair.source).colwise() + Eigen::Vector3d(5412345.678, 612345.123, 301);
  pair.source.colwise() += Eigen::Vector3d(5412000, 612000, 0);
  save(pair);
  EXPECT_EQ(run("--output aligned.csv").status, 0);
  EXPECT_LT((io::read_points(folder / "aligned.csv").points - pair.target).cwiseAbs().maxCoeff(),
            1e-5);
}

TEST_F(Tool, ExitsOneWithAPoseWhenNotConverged) {
  simulation::Random random(1);
  pair.target = 0.1 * random.uniform_points(3000);
  save(pair);
  const Outcome outcome = run("--json --effort fast");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_FALSE(parse_json(outcome.out).get<bool>("converged"));
  EXPECT_TRUE((io::parse_transform(outcome.out).topLeftCorner<3, 3>().isUnitary(1e-9)));
}

TEST_F(Tool, ExitsTwoWithTheFileOrOptionAndTheCause) {
  folder.write("empty.pcd", "");
  folder.write("line.xyz", "0 0 0\n1 1 1\n2 2 2\n4 4 4\n");
  folder.write("nan.txt", "1 0 0 nan 0 1 0 0 0 0 1 0");
  const std::string both = "source.xyz target.PLY ";
  const std::vector<std::pair<std::string, std::string>> faults{
      {"source.xyz", "expected two files"},
      {"missing.pcd target.PLY", "missing.pcd: cannot be opened"},
      {"source.xyz empty.pcd", "empty.pcd: the file is empty"},
      {"source.xyz line.xyz", "line.xyz: the target cloud is collinear"},
      {both + "--colour", "--colour"},
      {both + "--model rigid", "--model is 'rigid', but must be one of"},
      {both + "--matches many", "--matches"},
      {both + "--matches -3", "--matches is -3"},
      {both + "--matches 99999", "--matches is 99999, but must be at most"},
      {both + "--overlap 0", "--overlap is 0"},
      {both + "--time-limit 0", "--time-limit is 0"},
      {both + "--model similarity3d --min-scale 2 --max-scale 1",
       "--min-scale is 2, but must be at most --max-scale"},
      {both + "--guess nan.txt", "nan.txt: the guess has an entry that is not finite"},
      {both + "--output nowhere/out.pcd", "nowhere/out.pcd: cannot be written"},
      {both + "--columns 1,2,7", "source.xyz: --columns asks for '7'"},
      {both + "--target-columns 1,2,3", "target.PLY: columns were chosen"},
      {both + "--output out.stl", "out.stl: cannot be written: STL holds only faces"},
      {both + "--output out.dxf", "out.dxf: cannot be written"}};
  for (const auto& [arguments, cause] : faults) {
    const Outcome outcome = run_in(folder, "pcl_ia_register " + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_EQ(outcome.out, "");
    EXPECT_NE(outcome.err.find(cause), std::string::npos) << outcome.err;
  }
}

TEST_F(Tool, LeavesTheOldOutputWhenAWriteFails) {
  folder.write("out.csv", "old");
  const Outcome outcome =
      run_in(folder, "ulimit -f 8 && pcl_ia_register source.xyz target.PLY --output out.csv");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(folder.read("out.csv"), "old");
  EXPECT_EQ(run_in(folder, "ls out.csv*").out, "out.csv\n");
}

TEST_F(Tool, AlignsAMeshOnEitherSideAndWritesAMesh) {
  const Eigen::Matrix3Xd corners{{0, 8, 7, 0, 0.5}, {0, 0, 5, 4, 0.5}, {0, 0, 0, 0, 3}};
  const Faces faces{{3, 2, 1, 0, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4}, {4, 7, 10, 13, 16}};
  std::ostringstream obj;
  for (const auto& corner : corners.colwise()) obj << "v " << corner.transpose() << '\n';
  folder.write("model.obj", obj.str() + "f 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n");
  const MeshSample sample = sample_mesh({nullptr, corners.data(), 5}, faces, 9000);
  simulation::Random random(3);
  pair.truth = random.motion(Model::rigid3d, 10);
  pair.probes = pair.source =
      pair.truth.inverse() *
      simulation::Cloud::Map(sample.coordinates.data(), 3, 9000).rightCols(4500);
  save(pair);
  EXPECT_LT(
      pair.error(io::parse_transform(run_in(folder, "pcl_ia_register source.xyz model.obj").out)),
      0.01);
  EXPECT_EQ(run_in(folder, "pcl_ia_register model.obj source.xyz --output moved.ply").status, 0);
  const io::PointFile moved = io::read_points(folder / "moved.ply");
  EXPECT_EQ(io::faces_of(moved).corners, faces.corners);
  EXPECT_LT((pair.truth * moved.points - corners).cwiseAbs().maxCoeff(), 0.02);
}

TEST_F(Tool, AnswersCtrlCWithItsBestSoFar) {
  // No proof would ever end on these.
  pair.target = 0.1 * simulation::Random(1).uniform_points(3000);
  save(pair);
  const Outcome outcome = interrupt_tool_in(folder, "source.xyz target.PLY --certify --json");
  EXPECT_LT(outcome.status, 2);
  EXPECT_EQ(parse_json(outcome.out).get<std::string>("stop_reason"), "cancelled");
}

TEST_F(Tool, TracksAndNamesTheLimitThatRulesOutAFarBetterPose) {
  run("--save-transformation pose.txt");
  for (const std::string search : {"local", "when-lost"}) {
    const Outcome outcome = run("--guess pose.txt --json --search " + search);
    EXPECT_EQ(outcome.status, 0) << search;
    EXPECT_EQ(parse_json(outcome.out).get_child("information").size(), 6U);
  }
  const Outcome limited = run("--max-origin-translation 1e-6");
  EXPECT_EQ(limited.status, 1);
  EXPECT_NE(limited.out.find("--max-origin-translation rules out"), std::string::npos)
      << limited.out;
}

TEST_F(Tool, ProvesAScanInAPlan) {
  pair = simulation::scan_in_plan(1);
  save(pair);
  const Outcome outcome = run("--model rigid2d --certify --within 0.5 --json");
  EXPECT_TRUE(parse_json(outcome.out).get<bool>("certified"));
  EXPECT_EQ(parse_json(outcome.out).get<double>("problem.within"), 0.5);
  EXPECT_LT(pair.error(io::parse_transform(outcome.out)), pair.tolerance);
}

TEST_F(Tool, RunsBothSolversOnBothBackEnds) {
  simulation::Random random(2);
  save(simulation::disturbed_shape(simulation::random_shape(20, 2, random), Model::similarity2d,
                                   {0, 0.2}, random));
  const auto proof = parse_json(
      run("--model similarity2d --matches 18 --certify --gap 0.001 --assignment lemon --json").out);
  EXPECT_TRUE(proof.get<bool>("certified"));
  const auto paper = parse_json(
      run("--model similarity2d --matches 18 --solver published --epsilon 0.3 --json").out);
  EXPECT_EQ(paper.get<std::string>("stop_reason"), "epsilon_reached");
  EXPECT_GE(paper.get<double>("energy"), proof.get<double>("lower_bound"));
}

TEST_F(Tool, WritesSignedDistancesFromAMesh) {
  folder.write("wedge.obj",
               "v 0 0 0\nv 8 0 0\nv 7 5 0\nv 0 4 0\nv 0.5 0.5 3\nf 4 3 2 1\nf 1 2 5\nf 2 3 5\n"
               "f 3 4 5\nf 4 1 5\n");
  const io::PointFile wedge = io::read_points(folder / "wedge.obj");
  const MeshSample sample =
      sample_mesh({nullptr, wedge.points.data(), 5}, io::faces_of(wedge), 5000);
  pair.source = simulation::Cloud::Map(sample.coordinates.data(), 3, 5000);
  pair.source.leftCols(2) = simulation::Cloud{{3, 3}, {2, 2}, {-0.25, 0.125}};
  pair.source = simulation::Random(1).motion(Model::rigid3d, 10) * pair.source;
  save(pair);
  const Outcome outcome = run_in(
      folder,
      "pcl_ia_register source.xyz wedge.obj --distances --output out.pcd --noise 0.01 --json");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(parse_json(outcome.out).get<double>("noise"), 0.01);
  io::PointFile out = io::read_points(folder / "out.pcd");
  ASSERT_TRUE(out.field("distance") != nullptr && out.field("inlier") != nullptr);
  for (const auto& [point, distance] : {std::pair{0, 0.25}, {1, -0.125}, {2, 0}}) {
    EXPECT_NEAR(out.field("distance")->value(point), distance, 1e-4);
    EXPECT_EQ(out.field("inlier")->value(point), distance == 0 ? 1 : 0);
  }
  EXPECT_NE(run("--distances").err.find("no --output"), std::string::npos);
  EXPECT_NE(run("--noise=-1").err.find("--noise is -1"), std::string::npos);
}

TEST_F(Tool, ReportsItsConfidenceAndTakesABar) {
  EXPECT_GT(parse_json(run("--json").out).get<double>("confidence"), 0.9);
  const Outcome strict = run("--min-confidence 0.999999999999999 --effort fast");
  EXPECT_EQ(strict.status, 1);
  EXPECT_NE(strict.out.find("confidence is below"), std::string::npos) << strict.out;
  EXPECT_NE(run("--min-confidence 2").err.find("--min-confidence is 2"), std::string::npos);
}

TEST_F(Tool, UsesTheFilesIntensitiesUnlessToldNotTo) {
  simulation::Random random(1);
  const Eigen::Affine3d truth = random.motion(Model::rigid3d, 5);
  for (const bool is_source : {true, false}) {
    io::PointFile file;
    file.points = Eigen::Vector3d(1, 1, 0.001).asDiagonal() * random.uniform_points(10000);
    io::Field& intensity = file.fields.emplace_back(io::Field{"intensity", {'F', 4}});
    for (const auto& at : file.points.colwise())
      intensity.append(std::sin(9 * at.x() * at.y() + 14 * at.x()) +
                       std::sin(8 * at.y() * at.y() + 11 * at.y()));
    if (is_source) pair.probes = file.points = truth.inverse() * file.points;
    io::write_points(folder / (is_source ? "source.pcd" : "target.ply"), file);
  }
  pair.truth = truth;
  const std::string command = "pcl_ia_register source.pcd target.ply --json";
  const Outcome outcome = run_in(folder, command);
  EXPECT_TRUE(parse_json(outcome.out).get<bool>("used_colours"));
  EXPECT_LT(pair.error(io::parse_transform(outcome.out)), 0.01);
  EXPECT_EQ(
      parse_json(run_in(folder, command + " --ignore-colours").out).get<int>("free_directions"), 3);
}

TEST_F(Tool, CountsInstancesByANumberOrAll) {
  EXPECT_EQ(parse_json(run("--instances all --json").out).get_child("instances").size(), 1U);
  for (const std::string count : {"0", "-1", "many"})
    EXPECT_NE(run("--instances=" + count).err.find("--instances is '" + count), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
