#include <pcl_ia_registration/io/point_file.h>
#include "fragment_pairs.h"
#include "programs/shell.h"
#include "simulation/scans.h"

#include <gtest/gtest.h>

#include <map>

namespace pcl_ia::test {
namespace {

using benchmarks::FragmentPair;

/// A turn by the vector part v of a quaternion moves a point x by about 2 v × x.
FragmentPair pair_sharing(const simulation::Cloud& points, const Eigen::Affine3d& truth) {
  FragmentPair pair{0, 2, truth.matrix(), Eigen::Matrix<double, 6, 6>::Zero()};
  for (const auto& point : points.colwise()) {
    Eigen::Matrix<double, 3, 6> jacobian;
    jacobian << Eigen::Matrix3d::Identity(), 2 * Eigen::Matrix3d::Identity().colwise().cross(point);
    pair.information += jacobian.transpose() * jacobian;
  }
  return pair;
}

TEST(ThreeDMatch, TheRmseTestFollowsTheTrueCorrespondences) {
  simulation::Random random(1);
  simulation::Case exact;
  exact.probes = random.normal_points(50).colwise() + Eigen::Vector3d(0, 1, 3);
  exact.truth = random.motion(Model::rigid3d, 2);
  const FragmentPair pair = pair_sharing(exact.probes, exact.truth);
  std::array<int, 2> verdicts{};
  for (int trial = 0; trial < 200; ++trial) {
    const Eigen::Vector3d spin = 0.04 * random.normal_points(1);
    const Eigen::Affine3d answer = exact.truth * Eigen::AngleAxisd(spin.norm(), spin.normalized()) *
                                   Eigen::Translation3d(0.08 * random.normal_points(1));
    const double error = exact.error(answer.matrix());
    if (std::abs(error - 0.2) < 0.02) continue;
    EXPECT_EQ(pair.passes_rmse_test(answer.matrix()), error < 0.2) << error;
    ++verdicts.at(error < 0.2 ? 1 : 0);
  }
  EXPECT_GT(std::min(verdicts[0], verdicts[1]), 30);
}

TEST(ThreeDMatch, ThePoseTestEndsAt15DegreesAnd30Centimetres) {
  const Eigen::Affine3d truth = simulation::Random(2).motion(Model::rigid3d, 2);
  const auto passes = [&](double degrees, double shift) {
    const Eigen::Affine3d answer =
        Eigen::Translation3d(0, shift, 0) * truth *
        Eigen::AngleAxisd(degrees * simulation::kTurn / 360, Eigen::Vector3d::UnitX());
    return pair_sharing({}, truth).passes_pose_test(answer.matrix());
  };
  EXPECT_TRUE(passes(14.9, 0.29));
  EXPECT_FALSE(passes(15.1, 0));
  EXPECT_FALSE(passes(0, 0.31));
}

TEST(ThreeDMatch, TheProgramAveragesScenesAndLeavesOutConsecutivePairs) {
  const ScratchFolder folder;
  const simulation::Case scans = simulation::displaced_scans(simulation::Subject::room, 30000, 1);
  // Each entry is a source fragment, and how far its stated truth is off.
  const auto write_scene = [&](const std::string& name, const std::map<int, double>& sources) {
    std::filesystem::create_directory(folder / name);
    std::filesystem::create_directory(folder / (name + "-evaluation"));
    io::PointFile file;
    file.points = scans.target;
    io::write_points(folder / (name + "/cloud_bin_0.ply"), file);
    file.points = scans.source;
    std::ostringstream log;
    std::ostringstream info;
    for (const auto& [number, off] : sources) {
      io::write_points(folder / (name + "/cloud_bin_" + std::to_string(number) + ".ply"), file);
      const auto pair = pair_sharing(scans.probes, Eigen::Translation3d(off, 0, 0) * scans.truth);
      log << "0\t " << number << "\t 9\t\n" << pair.truth << '\n';
      info << "0\t " << number << "\t 9\t\n" << pair.information << '\n';
    }
    folder.write(name + "-evaluation/gt.log", log.str());
    folder.write(name + "-evaluation/gt.info", info.str());
  };
  write_scene("hall", {{1, 1}, {2, 0}});
  write_scene("study", {{2, 0}, {3, 1}});
  const Outcome outcome = run_in(folder, "pcl_ia_3dmatch_benchmark . | tr -s ' '");
  const std::string all = "2 of 3 75.0% 2 of 4 50.0% 2 0 ";
  const std::size_t thrown = outcome.out.find("From random poses");
  EXPECT_LT(outcome.out.find(all), thrown) << outcome.out;
  EXPECT_NE(outcome.out.find(all, thrown), std::string::npos) << outcome.out;
  std::filesystem::copy(folder / "study/cloud_bin_2.ply", folder / "study/cloud_bin_1.ply");
  const Outcome as_sets = run_in(folder, "pcl_ia_3dmatch_benchmark . --sets | tr -s ' '");
  EXPECT_NE(as_sets.out.find(all), std::string::npos) << as_sets.out;

  folder.write("study-evaluation/gt.info", "0 2 9\n1 2 3\n");
  const Outcome refusal = run_in(folder, "pcl_ia_3dmatch_benchmark .");
  EXPECT_EQ(refusal.status, 2);
  EXPECT_NE(refusal.err.find("gt.info: line 2: expected a row of 6"), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
