// The tool loses no file to a slip of the hand, and heeds what survey data says of itself.

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include "programs/shell.h"
#include "simulation/scans.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

class Safety : public ::testing::Test {
 protected:
  Safety() {
    save_cloud(folder, "source.ply", pair.source);
    save_cloud(folder, "target.ply", pair.target);
  }

  Outcome run(const std::string& arguments) const {
    return run_in(folder, "pcl_ia_register " + arguments);
  }

  ScratchFolder folder;
  simulation::Case pair = simulation::displaced_scans(simulation::Subject::object, 8000, 1);
};

TEST_F(Safety, NoOutputReplacesAnInputOrAnotherOutput) {
  const std::string before = folder.read("source.ply") + folder.read("target.ply");
  run_in(folder, "ln -s target.ply link.ply; echo kept >locked.ply; chmod a-w locked.ply");
  for (const std::string flags :
       {"--save-transformation source.ply", "--save-transformation ./target.ply",
        "--output target.ply", "--output link.ply", "--output a.txt --save-transformation ./a.txt",
        "--output locked.ply"}) {
    const Outcome outcome = run("source.ply target.ply " + flags);
    EXPECT_EQ(outcome.status, 2) << flags;
    EXPECT_EQ(outcome.out, "");
    EXPECT_NE(outcome.err.find(flags == "--output locked.ply" ? "read-only" : "would replace"),
              std::string::npos)
        << outcome.err;
  }
  EXPECT_EQ(folder.read("source.ply") + folder.read("target.ply"), before);
  EXPECT_EQ(folder.read("locked.ply"), "kept\n");
}

TEST_F(Safety, TheSourceIsReplacedOnRequestButNotAfterCtrlC) {
  const std::string before = folder.read("source.ply");
  const std::string guess = io::format_transform(Eigen::Matrix4d::Identity());
  folder.write("guess.txt", guess);
  // The proof would take hours.
  const Outcome cut =
      interrupt_tool_in(folder,
                        "source.ply target.ply --certify --gap 1e-9 --output source.ply "
                        "--guess guess.txt --save-transformation guess.txt");
  EXPECT_NE(cut.err.find("left as it was"), std::string::npos) << cut.err;
  EXPECT_EQ(folder.read("source.ply"), before);
  EXPECT_EQ(folder.read("guess.txt"), guess);
  EXPECT_EQ(run("source.ply target.ply --output source.ply").status, 0);
  EXPECT_LT((io::read_points(folder / "source.ply").points - pair.truth * pair.source)
                .colwise()
                .norm()
                .mean(),
            pair.tolerance);
}

TEST_F(Safety, NorAreTheSourceAndTheGuessReplacedIfTheTimeLimitCameFirst) {
  folder.write("pose.txt", "1 0 0 99 0 1 0 0 0 0 1 0");
  const std::string source = folder.read("source.ply");
  const std::string guess = folder.read("pose.txt");
  const Outcome outcome =
      run("source.ply target.ply --time-limit 1e-9 --output source.ply --guess pose.txt "
          "--save-transformation pose.txt");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_NE(outcome.err.find("time limit"), std::string::npos) << outcome.err;
  EXPECT_TRUE(folder.read("source.ply") == source && folder.read("pose.txt") == guess);
}

TEST_F(Safety, DegreesAreRefusedUnitsComparedAndTheTargetsSystemTaken) {
  const std::string metres = R"(PROJCS["site",UNIT["metre",1]])";
  save_cloud(folder, "target.las", pair.target, metres);
  save_cloud(folder, "degrees.las", pair.source, R"(GEOGCS["WGS 84"])");
  save_cloud(folder, "feet.las", pair.source, R"(PROJCS["site",UNIT["foot",0.3048]])");
  const Outcome degrees = run("degrees.las target.las");
  EXPECT_EQ(degrees.status, 2);
  EXPECT_NE(degrees.err.find("degrees.las: its coordinates are degrees"), std::string::npos);
  EXPECT_NE(run("feet.las target.las --output out.las").err.find("feet against metres"),
            std::string::npos);
  EXPECT_EQ(io::read_points(folder / "out.las").system.wkt, metres);
}

TEST_F(Safety, UnitsAreComparedBetweenTablesAndDoubtedWhereACodeHidesThem) {
  const std::string rows = "\n0,0,0\n4,0,0\n0,3,0\n1,1,2\n";
  folder.write("feet.csv", "x [ft],y [ft],z [ft]" + rows);
  folder.write("metres.csv", "x [m],y [m],z [m]" + rows);
  EXPECT_NE(run("feet.csv metres.csv").err.find("feet against metres"), std::string::npos);
  for (const std::uint16_t code : {2992, 32617}) {
    const std::array<std::uint16_t, 8> keys{1, 1, 0, 1, 3072, 0, 1, code};
    io::PointFile file = io::read_points(folder / "feet.csv");
    file.system.keys.assign(reinterpret_cast<const char*>(keys.data()), sizeof keys);
    io::write_points(folder / (std::to_string(code) + ".las"), file);
  }
  EXPECT_NE(run("2992.las 32617.las").err.find("states no unit"), std::string::npos);
  EXPECT_EQ(run("2992.las 2992.las").err, "");
}

TEST_F(Safety, WithheldPointsSteerNothingButAreMoved) {
  // They would fit exactly, somewhere else.
  simulation::Cloud points(3, pair.source.cols() + pair.target.cols());
  points << pair.source, pair.target;
  save_cloud(folder, "both.las", points, {},
             {{"withheld",
               {'U', 1},
               1,
               std::string(pair.source.cols(), 0) + std::string(pair.target.cols(), 1)}});
  const Eigen::Affine3d pose(io::parse_transform(run("both.las target.ply --output out.las").out));
  EXPECT_LT(pair.error(pose.matrix()), pair.tolerance);
  EXPECT_LT((io::read_points(folder / "out.las").points - pose * points).cwiseAbs().maxCoeff(),
            1e-6);
}

}  // namespace
}  // namespace pcl_ia::test
