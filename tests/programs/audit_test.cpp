// The tool's --evaluate and --report for a pair.

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/tool/printing.h>
#include "programs/shell.h"
#include "simulation/scans.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

class AuditedPair : public ::testing::Test {
 protected:
  AuditedPair() {
    save_cloud(folder, "source.pcd", pair.source);
    save_cloud(folder, "target.pcd", pair.target);
    folder.write("pose.txt", io::format_transform(pair.truth.matrix()));
  }

  Outcome run(const std::string& flags) const {
    return run_in(folder, "pcl_ia_register source.pcd target.pcd " + flags);
  }

  ScratchFolder folder;
  simulation::Case pair = simulation::displaced_scans(simulation::Subject::object, 12000, 1);
};

TEST_F(AuditedPair, KeepsTheGivenPoseToTheLastDigit) {
  const Outcome outcome = run("--guess pose.txt --evaluate --json --save-transformation again.txt");
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_EQ(folder.read("again.txt"), folder.read("pose.txt"));
  const Json json = parse_json(outcome.out);
  EXPECT_EQ(json.get<std::string>("reason"), "none");
  EXPECT_LT(json.get<double>("correction"), json.get<double>("noise"));
  EXPECT_EQ(io::read_transform(folder.write("answer.json", outcome.out)), pair.truth.matrix());
  EXPECT_NE(run("--evaluate").err.find("no --guess"), std::string::npos);
}

TEST_F(AuditedPair, InOtherUnitsIsToldTheFactorInItsReportToo) {
  save_cloud(folder, "target.pcd", 1000 * pair.target);
  const Json json = parse_json(run("--json --report page.html").out);
  EXPECT_EQ(json.get<std::string>("reason"), "units");
  EXPECT_EQ(json.get<double>("unit_factor"), 1000);
  EXPECT_NE(folder.read("page.html").find("multiplied by 1000"), std::string::npos);
}

TEST_F(AuditedPair, HasAReportThatShowsNamesAsTextAndLoadsNothing) {
  save_cloud(folder, "<b>&\xFF.pcd", pair.source);
  EXPECT_EQ(run_in(folder, "pcl_ia_register '<b>&\xFF.pcd' target.pcd --report page.html").status,
            0);
  const std::string page = folder.read("page.html");
  EXPECT_NE(page.find("&lt;b&gt;&amp;.pcd"), std::string::npos);
  for (const char* part : {"The clouds are aligned", "Before", "After", "Histogram"})
    EXPECT_NE(page.find(part), std::string::npos) << part;
  for (const char* outside : {"://", "<script", "<link"})
    EXPECT_EQ(page.find(outside), std::string::npos);
}

TEST_F(AuditedPair, HasNoReportThatWouldReplaceAnInput) {
  for (const std::string input : {"source.pcd", "target.pcd", "pose.txt"})
    EXPECT_NE(run("--guess pose.txt --report " + input).err.find("would replace"),
              std::string::npos)
        << input;
}

TEST(JsonAnswers, HaveVeryLargeNumbersAsFloatsAndAnyFileName) {
  Result result;
  result.energy = 123456789012345680000.0;
  const std::string text = tool::as_json(result);
  const std::size_t number = text.find("\"energy\": ") + 10;
  EXPECT_LT(text.find_first_of(".e", number), text.find(',', number));
  SetAudit audit;
  audit.set.scans.resize(1);
  audit.scans.resize(1);
  const std::string name = "a\"b\\\n\tü.pcd";
  EXPECT_EQ(parse_json(tool::as_json(audit, {name}))
                .get_child("scans")
                .front()
                .second.get<std::string>("file"),
            name);
}

}  // namespace
}  // namespace pcl_ia::test
