#include <pcl_ia_registration/io/point_file.h>
#include "core/reference.h"

#include <filesystem>

namespace pcl_ia::test {
namespace {

struct RealPair {
  const char* source;
  const char* target;
  /// Floors on what any right pose gives. These clouds have no published truth.
  double least_overlap;
  double most_rmse;
};

class PclClouds : public ::testing::TestWithParam<RealPair> {};

TEST_P(PclClouds, AlignAlikeFromAnyPose) {
  const std::filesystem::path folder = std::filesystem::path(PCL_IA_DATA) / "pcl";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "PCL's sample clouds are not in " << folder;
  Case pair;
  pair.source = io::read_points(folder / GetParam().source).points;
  pair.target = io::read_points(folder / GetParam().target).points;
  const Result first = solve(pair);
  EXPECT_TRUE(first.converged);
  EXPECT_GE(first.overlap, GetParam().least_overlap);
  EXPECT_LE(first.rmse, GetParam().most_rmse);

  pair.truth = Eigen::Affine3d(first.transformation);
  pair.probes.resize(3, size_of(first.matches));
  for (int k = 0; k < pair.probes.cols(); ++k)
    pair.probes.col(k) = pair.source.col(static_cast<int>(first.matches[k].source));
  pair.tolerance = 0.02 * simulation::radius_of(pair.probes);
  Random random(1);
  const Eigen::Affine3d motion = random.motion(Model::rigid3d, 1);
  const Case thrown{Model::rigid3d,       motion * pair.source,
                    pair.target,          pair.truth * motion.inverse(),
                    motion * pair.probes, pair.tolerance};
  EXPECT_TRUE(is_right(thrown, solve(thrown)));
}

INSTANTIATE_TEST_SUITE_P(
    Samples, PclClouds,
    ::testing::Values(RealPair{"room_scan1.pcd", "room_scan2.pcd", 0.6, 0.1},
                      RealPair{"capture0001.pcd", "capture0002.pcd", 0.7, 0.03},
                      RealPair{"bun0.pcd", "bun4.pcd", 0.7, 0.006},
                      RealPair{"milk.pcd", "milk_cartoon_all_small_clorox.pcd", 0.95, 0.002}),
    [](const auto& pair) { return std::filesystem::path(pair.param.source).stem().string(); });

// On rough ground a descent is slow, and may end at the edge of the scales that its trial admits.
TEST(AerialScan, ALargePieceGetsItsOwnScale) {
  const std::filesystem::path file = std::filesystem::path(PCL_IA_DATA) / "town" / "aerial.pcd";
  if (!std::filesystem::exists(file)) GTEST_SKIP() << "there is no " << file;
  Random random(3);
  const Cloud town = random.shuffled(io::read_points(file).points);
  const Eigen::Index half = town.cols() / 2;
  Points piece;
  for (const Vector3& point : points_of(Cloud(town.leftCols(half)))) {
    if (std::hypot(point.x() - 210, point.y() - 410) < 95) piece.push_back(point);
  }
  Case pair{Model::similarity3d,         cloud_of(piece), town.rightCols(half),
            Eigen::Affine3d::Identity(), cloud_of(piece), 0.2};
  pair.displace(random);
  EXPECT_TRUE(is_right(pair, solve(pair)));
}

}  // namespace
}  // namespace pcl_ia::test
