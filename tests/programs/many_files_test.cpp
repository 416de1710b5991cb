#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include "programs/shell.h"
#include "simulation/building.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

class ManyFiles : public ::testing::Test {
 protected:
  ManyFiles() {
    for (std::size_t k = 0; k < survey.scans.size(); ++k) {
      io::PointFile file;
      file.points = survey.scans[k];
      for (const char* name : {"ring", k == 0 ? "first_only" : "others_only"}) {
        file.fields.push_back({name, {'U', 1}});
        file.fields.back().bytes.assign(file.size(), static_cast<char>(k));
      }
      io::write_points(folder / (std::to_string(k) + ".pcd"), file);
    }
  }

  Outcome run(const std::string& rest) const {
    return run_in(folder, "pcl_ia_register 0.pcd 1.pcd 2.pcd " + rest);
  }

  ScratchFolder folder;
  simulation::ScanSurvey survey = simulation::survey_building(3, 12000, 3);
};

TEST_F(ManyFiles, AreWrittenMovedMergedAndAsAGraph) {
  const Outcome outcome =
      run("--json --output all.ply --output-folder moved --graph all.g2o --save-transformation "
          "poses.txt");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_NE(outcome.err.find("first_only"), std::string::npos);
  const Json json = parse_json(outcome.out);
  EXPECT_EQ(json.get_child("scans").size(), 3U);
  EXPECT_EQ(json.get<int>("groups"), 1);

  const simulation::Cloud last = survey.poses[0].inverse() * survey.poses[2] * survey.scans[2];
  io::PointFile merged = io::read_points(folder / "all.ply");
  EXPECT_LT((merged.points.rightCols(last.cols()) - last).cwiseAbs().maxCoeff(), 0.03);
  EXPECT_EQ(merged.field("ring")->value(merged.size() - 1), 2);
  EXPECT_LT((io::read_points(folder / "moved/2.pcd").points - last).cwiseAbs().maxCoeff(), 0.03);
  EXPECT_NE(folder.read("all.g2o").find("VERTEX_SE3:QUAT 2 "), std::string::npos);
  EXPECT_LT(survey.error(2, io::read_transforms(folder / "poses.txt", 3)[2], 0,
                         Eigen::Matrix4d::Identity()),
            0.015);
  EXPECT_EQ(run("--guess poses.txt --search local").status, 0);
}

TEST_F(ManyFiles, MergedPointsSayTheirScanAndTheirDistanceFromTheOthers) {
  ASSERT_EQ(run("--output all.las --distances").status, 0);
  io::PointFile merged = io::read_points(folder / "all.las");
  EXPECT_EQ(merged.field("point_source_id")->value(0), 1);
  EXPECT_EQ(merged.field("point_source_id")->value(merged.size() - 1), 3);
  std::size_t near = 0;
  for (std::size_t k = 0; k < merged.size(); ++k)
    near += merged.field("distance")->value(k) < 0.02 ? 1 : 0;
  EXPECT_GT(near, merged.size() / 2);
  // Merged again, the earlier numbers are kept beside the new.
  EXPECT_EQ(run_in(folder,
                   "cp all.las b.las && cp all.las c.las && pcl_ia_register all.las b.las c.las "
                   "--output twice.las")
                .status,
            0);
  merged = io::read_points(folder / "twice.las");
  EXPECT_EQ(merged.field("given_source_id")->value(merged.size() / 3 - 1), 3);
  EXPECT_EQ(merged.field("point_source_id")->value(merged.size() / 3 - 1), 1);
}

TEST_F(ManyFiles, AnAuditNamesTheStationInItsJsonAndFirstInItsReport) {
  survey.poses[1].pretranslate(Eigen::Vector3d(0.08, 0, 0));
  std::string poses;
  for (const Eigen::Affine3d& pose : survey.poses)
    poses += io::format_transform(pose.matrix()) + '\n';
  folder.write("poses.txt", poses);
  const Outcome outcome = run("--guess poses.txt --evaluate --json --report set.html");
  EXPECT_EQ(outcome.status, 1) << outcome.err;
  const Json json = parse_json(outcome.out);
  EXPECT_EQ(json.get<std::string>("reason"), "misplaced");
  for (const auto& [key, scan] : json.get_child("scans"))
    EXPECT_EQ(scan.get<bool>("suspect"), scan.get<std::string>("file") == "1.pcd");
  for (const auto& [key, join] : json.get_child("joins")) {
    const bool is_moved = join.get<std::string>("source_file") == "1.pcd" ||
                          join.get<std::string>("target_file") == "1.pcd";
    EXPECT_NEAR(join.get<double>("misclosure"), is_moved ? 0.08 : 0,
                join.get<double>("surface_rmse"));
  }
  const std::string page = folder.read("set.html");
  const std::size_t stations = page.find("Stations, worst first");
  EXPECT_LT(page.find("2. 1.pcd", stations), page.find("1. 0.pcd", stations));
}

TEST_F(ManyFiles, AScanWithoutUsablePointsIsAGroupOfItsOwn) {
  folder.write("line.xyz", "0 0 0\n1 1 1\n2 2 2\n4 4 4\n");
  const Outcome outcome = run("line.xyz --output all.xyz");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_NE(outcome.out.find("line.xyz: group 1, alone: the given cloud is collinear"),
            std::string::npos)
      << outcome.out;
  EXPECT_EQ(io::read_points(folder / "all_group1.xyz").size(), 4U);
}

TEST_F(ManyFiles, AFileWithoutPointsIsAloneButIsRefusedAsOneOfTwo) {
  folder.write("none.ply",
               "ply\nformat ascii 1.0\nelement vertex 0\nproperty float x\nproperty float y\n"
               "property float z\nend_header\n");
  const Outcome outcome = run("none.ply --output all.xyz --output-folder moved");
  EXPECT_EQ(outcome.status, 1) << outcome.err;
  EXPECT_NE(outcome.out.find("none.ply: group 1, alone"), std::string::npos) << outcome.out;
  EXPECT_EQ(io::read_points(folder / "moved/1.pcd").points.cols(), survey.scans[1].cols());
  EXPECT_EQ(run_in(folder, "pcl_ia_register 0.pcd none.ply").status, 2);
}

TEST_F(ManyFiles, FaultsAreNamedBeforeAnyWork) {
  folder.write("two.txt", io::format_transform(Eigen::Matrix4d::Identity()));
  const std::vector<std::pair<std::string, std::string>> faults{
      {"missing.pcd", "missing.pcd: cannot be opened"},
      {"--output 1.pcd", "would replace the scan 1.pcd"},
      {"--output-folder .", "would replace the scan 0.pcd"},
      {"--graph same.xyz --output same.xyz", "would replace --graph"},
      {"--graph nowhere/all.g2o", "nowhere/all.g2o"},
      {"--guess two.txt", "each of the 3 scans"},
      {"--search local", "no scan has a guess"},
      {"--certify", "--certify is for two files"},
      {"--model affine3d", "many scans need rigid3d"}};
  for (const auto& [flags, cause] : faults) {
    const Outcome outcome = run(flags);
    EXPECT_EQ(outcome.status, 2) << flags;
    EXPECT_EQ(outcome.out, "");
    EXPECT_NE(outcome.err.find(cause), std::string::npos) << outcome.err;
  }
}

}  // namespace
}  // namespace pcl_ia::test
