// What scripts written against release 0.1 may rely on, and files that it saved. Never change a
// line here or a file in version1/; only add.

#include "programs/shell.h"

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <gtest/gtest.h>

#include <set>

namespace pcl_ia::test {
namespace {

class ReleasedTool : public ::testing::Test {
 protected:
  ReleasedTool() { std::filesystem::copy(PCL_IA_RELEASED "/version1", folder.path()); }

  Outcome run(const std::string& arguments) const {
    return run_in(folder, "pcl_ia_register " + arguments);
  }

  ScratchFolder folder;
  const Eigen::Matrix4d truth{{0, -1, 0, 5}, {1, 0, 0, -2}, {0, 0, 1, 1}, {0, 0, 0, 1}};
};

void collect_keys(const Json& json, const std::string& path, std::set<std::string>& keys) {
  keys.insert(path);
  for (const auto& [key, child] : json) collect_keys(child, (path + '/').append(key), keys);
}

TEST_F(ReleasedTool, PrintsEveryKeyThatItDid) {
  std::set<std::string> before;
  std::set<std::string> now;
  collect_keys(parse_json(folder.read("answer.json")), "", before);
  collect_keys(parse_json(run("source.xyz target.xyz --json").out), "", now);
  ASSERT_GT(before.size(), 30U);
  for (const std::string& key : before) EXPECT_EQ(now.count(key), 1U) << key;
}

TEST_F(ReleasedTool, TakesEveryFlagThatItDid) {
  for (const std::string flags :
       {"--model similarity3d --min-scale 0.5 --max-scale 2 --matches 20 --effort thorough",
        "--overlap 0.9 --effort fast --threads 1 --time-limit 100 --assignment lemon",
        "--guess matrix.txt --max-rotation 5 --max-translation 0.1 --assignment default",
        "--certify --gap 0.1 --solver default --effort default --json",
        "--output out.pcd --save-transformation out.txt"}) {
    const Outcome outcome = run("source.xyz target.xyz " + flags);
    EXPECT_EQ(outcome.status, 0) << flags << outcome.err;
    EXPECT_TRUE(io::parse_transform(outcome.out).isApprox(truth, 1e-9)) << flags;
  }
  EXPECT_TRUE(io::read_transform(folder / "out.txt").isApprox(truth, 1e-9));
  EXPECT_LT(run("source.xyz target.xyz --solver published --epsilon 0.5 --max-facets 99").status,
            2);
  for (const char* flag : {"--help", "-h", "--version"}) EXPECT_EQ(run(flag).status, 0) << flag;
}

TEST_F(ReleasedTool, TakesItsSavedAnswersAsGuesses) {
  for (const std::string guess : {"matrix.txt", "answer.json", "summary.txt"}) {
    EXPECT_TRUE(io::read_transform(folder / guess).isApprox(truth, 1e-12)) << guess;
    EXPECT_EQ(run("source.xyz target.xyz --max-rotation 1 --max-translation 0.01 --guess " + guess)
                  .status,
              0);
  }
}

TEST_F(ReleasedTool, OpensItsWrittenCloudsWhole) {
  const Eigen::Matrix3Xd target = io::read_points(folder / "target.xyz").points;
  for (const std::string format : {"pcd", "ply", "bin", "xyz", "txt", "csv", "tsv", "pts", "asc"}) {
    SCOPED_TRACE(format);
    const io::PointFile file = io::read_points(folder / ("aligned." + format));
    EXPECT_TRUE(file.points.isApprox(target, 1e-6));
    // The second point's normal and intensity.
    const std::vector<double> expected =
        format == "bin" ? std::vector<double>{10} : std::vector<double>{-0.6, 0, 0.8, 10};
    ASSERT_EQ(file.fields.size(), expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k)
      EXPECT_NEAR(file.fields[k].value(1), expected[k], 1e-6);
    const Outcome outcome = run("source.xyz aligned." + format);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_TRUE(io::parse_transform(outcome.out).isApprox(truth, 1e-5));
  }
}

}  // namespace
}  // namespace pcl_ia::test
