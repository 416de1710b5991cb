// A flag either has an effect, or the tool says that it has none.

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include "programs/shell.h"
#include "simulation/scans.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

class Flags : public ::testing::Test {
 protected:
  Flags() {
    simulation::Random random(1);
    const std::vector<simulation::Cloud> scans =
        simulation::scan_subject(simulation::Subject::object, {0, 0.1, 0.2}, 6000, random);
    io::PointFile file;
    for (std::size_t k = 0; k < scans.size(); ++k) {
      file.points = scans[k];
      io::write_points(folder / (std::to_string(k) + ".ply"), file);
    }
    file.points = random.uniform_points(300).array() / 10 + 5;
    io::write_points(folder / "far.ply", file);
  }

  Outcome run(const std::string& arguments) const {
    return run_in(folder, "pcl_ia_register 0.ply " + arguments);
  }

  ScratchFolder folder;
};

TEST_F(Flags, ThatHaveNoEffectAreNamedAndNotRefused) {
  for (const std::string arguments :
       {"--gap 0.5", "--mesh-points 10", "--guess ''", "--output ''", "--save-transformation ''",
        "--ignore-colours", "--max-scale 2", "--max-rotation 180", "--allow-mirror --search local",
        "--max-rotation 1 2.ply", "--max-translation 1e-4 2.ply", "--search when-lost 2.ply",
        "--columns 1,2,3 2.ply", "--gap 0.5 2.ply", "--graph '' 2.ply"}) {
    const Outcome outcome = run("1.ply " + arguments);
    EXPECT_EQ(outcome.status, 0) << arguments;
    const std::string flag = arguments.substr(0, arguments.find(' '));
    EXPECT_NE(outcome.err.find(flag + ": it has no effect"), std::string::npos) << arguments;
  }
}

TEST_F(Flags, ThatHaveOneGetNoWarning) {
  for (const std::string arguments :
       {"--max-rotation 20 --effort fast", "--model similarity3d --max-scale 2", "--allow-mirror",
        "--guess identity", "2.ply --guess identity --max-rotation 20 --search local"}) {
    const Outcome outcome = run("1.ply " + arguments);
    EXPECT_EQ(outcome.status, 0) << arguments;
    EXPECT_EQ(outcome.err, "") << arguments;
  }
}

TEST_F(Flags, TheIdentityIsAGuessIfItIsGiven) {
  folder.write("still.txt", io::format_transform(Eigen::Matrix4d::Identity()));
  EXPECT_FALSE(io::parse_transform(run("far.ply --json").out).isIdentity(1));
  for (const std::string guess : {"identity", "still.txt"})
    EXPECT_TRUE(io::parse_transform(run("far.ply --json --guess " + guess).out).isIdentity(1e-9));
}

}  // namespace
}  // namespace pcl_ia::test
