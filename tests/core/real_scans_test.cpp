#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/io/point_file.h>
#include "core/reference.h"

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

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

struct ListedPair {
  std::string source;
  std::string target;
  double overlap = 0;
  Eigen::Affine3d truth;
};

/// The rows of a folder's pairs.tsv, if it has one.
std::vector<ListedPair> pairs_in(const std::filesystem::path& folder) {
  std::ifstream table(folder / "pairs.tsv");
  table.ignore(1000, '\n');
  std::vector<ListedPair> pairs;
  for (std::string line; std::getline(table, line);) {
    std::istringstream row(line);
    ListedPair& pair = pairs.emplace_back();
    row >> pair.source >> pair.target >> pair.overlap;
    for (int k = 0; k < 16; ++k) row >> pair.truth(k / 4, k % 4);
  }
  return pairs;
}

struct PublishedPairs {
  const char* folder;
  double tolerance;
  /// The manual's share of pairs that are not right, and of those that converge all the same.
  double misses;
  double false_convergences;
};

class RealScans : public ::testing::TestWithParam<PublishedPairs> {};

TEST_P(RealScans, PosesAreFoundAsRecordedAndWhenThrown) {
  constexpr int kPairs = 12;
  const std::filesystem::path folder = std::filesystem::path(PCL_IA_DATA) / GetParam().folder;
  const std::vector<ListedPair> listed = pairs_in(folder);
  if (listed.empty()) GTEST_SKIP() << "there is no list of pairs in " << folder;
  Random random(1);
  int misses = 0;
  int false_convergences = 0;
  for (int tried = 0; tried < kPairs;) {
    const auto& [source, target, overlap, truth] = listed[random.below(size_of(listed))];
    if (overlap < 0.4) continue;
    Case pair;
    pair.truth = truth;
    pair.probes = pair.source = io::read_points(folder / source).points;
    pair.target = io::read_points(folder / target).points;
    if (tried++ % 2 == 1) pair.displace(random);
    const Result result = solve(pair);
    const bool is_miss = pair.error(result.transformation) > GetParam().tolerance;
    misses += is_miss ? 1 : 0;
    false_convergences += is_miss && result.converged ? 1 : 0;
  }
  EXPECT_LE(misses, most_of(kPairs, GetParam().misses));
  EXPECT_LE(false_convergences, most_of(kPairs, GetParam().false_convergences));
}

INSTANTIATE_TEST_SUITE_P(Sets, RealScans,
                         ::testing::Values(PublishedPairs{"objects", 0.004, 0, 0},
                                           PublishedPairs{"lidar", 0.3, 0, 0},
                                           PublishedPairs{"campus", 1, 0.01, 0},
                                           PublishedPairs{"rooms", 0.2, 0.05, 0.015}),
                         [](const auto& set) { return std::string(set.param.folder); });

// Some of its fragments show only a wall and the edge of a table, and slide along those.
TEST(RealSet, OfAStudyHasNoScanInTheWrongPlace) {
  const std::filesystem::path folder = std::filesystem::path(PCL_IA_DATA) / "rooms";
  const std::vector<ListedPair> listed = pairs_in(folder);
  if (listed.empty()) GTEST_SKIP() << "there is no list of pairs in " << folder;
  std::map<std::string, std::size_t> numbers;
  std::vector<Cloud> scans;
  for (int k = 0; k < 66; ++k) {
    const std::string name = "studyroom_" + std::to_string(k * 25 % 66) + ".pcd";
    numbers[name] = scans.size();
    scans.push_back(io::read_points(folder / name).points);
  }
  const ScanSetResult result = align_all(scans);
  int joined = 0;
  for (const auto& [source, target, overlap, truth] : listed) {
    if (numbers.count(source) == 0) continue;
    Case pair;
    pair.truth = truth;
    pair.probes = scans[numbers[source]];
    const PlacedScan& from = result.scans[numbers[source]];
    const PlacedScan& onto = result.scans[numbers[target]];
    if (from.group != onto.group) continue;
    ++joined;
    EXPECT_LT(pair.error(onto.transformation.inverse() * from.transformation), 0.6)
        << source << ' ' << target;
  }
  EXPECT_GE(joined, 140) << "of 150";
}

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
