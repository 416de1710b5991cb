#include "core/reference.h"

#include <pcl_ia_registration/splitting/kernels.h>

#include <pcl_ia_registration/concave/assignment_kernels.h>
#include <pcl_ia_registration/refine/fit_kernels.h>
#include <pcl_ia_registration/starts/vote_kernels.h>

#include <hwy/targets.h>

#include <numeric>

namespace pcl_ia::test {
namespace {

/// Each instruction set that this processor has, against the portable code.
class VectorKernels : public ::testing::TestWithParam<std::int64_t> {
 protected:
  VectorKernels() {
    hwy::SetSupportedTargetsForTest(GetParam());
    wide = widest_kernels();
    sampling = point_kernels();
    paths = assignment_kernels();
    fits = fit_kernels();
    votes = vote_kernels();
    hwy::SetSupportedTargetsForTest(0);
  }

  template <typename Value>
  std::vector<Value> values(int size, double low, double high) {
    std::vector<Value> drawn(size);
    for (Value& value : drawn) value = static_cast<Value>(random.uniform(low, high));
    return drawn;
  }

  void fill(float (&block)[3][kPointBlock], double reach) {
    for (auto& axis : block)
      std::copy_n(values<float>(kPointBlock, -reach, reach).begin(), kPointBlock, axis);
  }

  PointKernels sampling{};
  AssignmentKernels paths{};
  FitKernels fits{};
  VoteKernels votes{};
  Kernels wide{};
  const Kernels& plain = portable_kernels();
  Random random{3};
};

TEST_P(VectorKernels, AgreeOnShortestPaths) {
  for (int size = 1; size < 70; ++size) {
    const auto costs = values<double>(size, -1, 1);
    const auto potential = values<double>(size, -1, 0);

    std::array<std::vector<double>, 2> distance{values<double>(size, 0, 2)};
    distance[1] = distance[0];
    std::array<std::vector<double>, 2> previous{costs, costs};
    EXPECT_EQ(paths.relax({potential.data(), distance[0].data(), previous[0].data(), size},
                          costs.data(), 0.5, 7),
              portable_assignment_kernels().relax(
                  {potential.data(), distance[1].data(), previous[1].data(), size}, costs.data(),
                  0.5, 7));
    EXPECT_EQ(distance[0], distance[1]);
    EXPECT_EQ(previous[0], previous[1]);
    paths.lesser(costs.data(), potential.data(), size, distance[0].data());
    portable_assignment_kernels().lesser(costs.data(), potential.data(), size, distance[1].data());
    EXPECT_EQ(distance[0], distance[1]);
  }
}

TEST_P(VectorKernels, AgreeOnTheBoundsOfAFamilyAndThePairsThatItNeeds) {
  constexpr int kRows = 20;
  constexpr int kColumns = 15;
  for (int trial = 0; trial < 40; ++trial) {
    const auto data = values<float>(6 * kRows, -1, 1);
    const PointArrays points{
        {data.data(), &data[20], &data[40]}, {&data[60], &data[80], &data[100]}, 2 + trial % 2};
    FamilyArrays family{};
    family.has_ball = trial % 3 == 0;
    for (int k = 0; k < 12 * kFamilySize; ++k) {
      family.centre[k % 3][k / 3 % 4].of[k / 12] = static_cast<float>(0.4 * random.normal());
      family.spread[k % 3][k / 3 % 4].of[k / 12] = static_cast<float>(random.uniform(0, 0.2));
      family.ball.of[k / 12] = family.has_ball ? 0.1F : 0;
    }
    std::vector<PackedPair> pairs;
    std::vector<int> row_ends;
    std::vector<int> columns(kColumns);
    std::iota(columns.rbegin(), columns.rend(), 0);
    for (int row = 0; row < kRows; ++row) {
      for (int column = random.below(5); column < kColumns; column += 1 + random.below(6))
        pairs.push_back(pack_pair(row, column));
      row_ends.push_back(size_of(pairs));
    }
    const int size = size_of(pairs);
    pairs.resize(size + kKernelPadding);
    const FamilyPairs list{pairs.data(), row_ends.data(), kRows, columns.data(), trial % kColumns};
    ByMember none{};
    std::fill_n(none.of, kFamilySize, std::numeric_limits<float>::infinity());
    std::vector<ByMember> ours(size + 2 * kRows + kColumns, none);
    std::vector<ByMember> theirs = ours;
    const auto floors_in = [&](std::vector<ByMember>& all) {
      return FamilyFloors{all.data(), &all[size], &all[size + kRows], &all[size + 2 * kRows]};
    };
    wide.family_floors(family, points, list, floors_in(ours));
    plain.family_floors(family, points, list, floors_in(theirs));
    for (int k = 0; k < size_of(ours) * kFamilySize; ++k) {
      const auto root_in = [k](const std::vector<ByMember>& all) {
        return std::min(std::sqrt(all[k / kFamilySize].of[k % kFamilySize]), 1e3F);
      };
      ASSERT_NEAR(root_in(ours), root_in(theirs), 2e-6);
    }

    const float ceiling = 0.5F;
    const FamilyLimits limits{ceiling, trial % 4 < 2 ? ceiling : 0.06F};
    const FamilyFloors floors = floors_in(ours);
    FamilySelections least{};
    for (const auto& [minima, selection] : {std::pair{floors.rows, &least.rows},
                                            {floors.columns, &least.columns},
                                            {floors.free_rows, &least.mixed}}) {
      FamilySelection reference{};
      wide.family_least(minima, kColumns, 12, limits, *selection);
      plain.family_least(minima, kColumns, 12, limits, reference);
      for (int member = 0; member < kFamilySize; ++member)
        EXPECT_NEAR(std::min(selection->bound.of[member], ceiling),
                    std::min(reference.bound.of[member], ceiling), 1e-3);
    }
    std::array<std::vector<std::uint32_t>, 2> needs;
    std::array<std::vector<PackedPair>, 2> kept{pairs, pairs};
    for (const int k : {0, 1}) {
      const Kernels& tested = k == 0 ? wide : plain;
      needs[k].resize(pairs.size());
      tested.family_needs(list, floors, least, limits, needs[k].data());
      kept[k].resize(tested.keep_pairs(pairs.data(), needs[k].data(), size, trial % kFamilySize,
                                       kept[k].data()));
    }
    EXPECT_EQ(needs[0], needs[1]);
    EXPECT_EQ(kept[0], kept[1]);
  }
}

TEST_P(VectorKernels, AgreeOnATightBoundOfTheLeastValues) {
  for (int k = 1; k <= 96; ++k) {
    auto list = values<float>(96, 0, 1);
    const Selection ours = wide.select_least(list.data(), 96, k, 2);
    EXPECT_NEAR(ours.bound, plain.select_least(list.data(), 96, k, 2).bound, 1e-4);
    std::sort(list.begin(), list.end());
    const double exact = std::accumulate(list.begin(), list.begin() + k, 0.0);
    EXPECT_LE(ours.bound, exact * (1 + 1e-5));
    EXPECT_GE(ours.bound, exact - 0.03);
  }
}

TEST_P(VectorKernels, AgreeOnDistancesInAGrid) {
  std::vector<std::uint32_t> words(10 * 9 * 8 / 4);
  for (std::uint32_t& word : words) word = random.below(1 << 30);
  float block[3][kPointBlock];
  fill(block, 12);
  const auto levers = values<float>(kPointBlock, 0, 5);
  const GridArrays grid{words.data(), {10, 9, 8}};
  for (const int size : {1, 15, 40}) {
    const GridQuery query{
        {block[0], block[1], block[2]}, levers.data(), size, {4, 4, 4}, 0.1F, 0.5F, 1, 50, 1e9F};
    std::array<float, 48> ours{};
    std::array<float, 48> theirs{};
    EXPECT_NEAR(wide.grid_floors(grid, query, ours.data()),
                plain.grid_floors(grid, query, theirs.data()), 0.01);
    for (int k = 0; k < size; ++k) EXPECT_NEAR(ours[k], theirs[k], 1e-3);
  }
}

TEST_P(VectorKernels, FindThePlanesThatEigenDoes) {
  ScatterBlock block{};
  Points normals;
  for (int k = 0; k < 100; ++k) {
    const Matrix3 axes = random.motion(Model::rigid3d, 0).linear();
    const Matrix3 scatter = axes * Vector3(0.001 * k, 1, 2).asDiagonal() * axes.transpose();
    for (int entry = 0; entry < 6; ++entry)
      block.scatter[entry][k] =
          static_cast<float>(scatter(entry % 3, entry < 3 ? entry : (entry + 1) % 3));
    normals.emplace_back(axes.col(0));
  }
  sampling.fit_planes(block, 100);
  for (int k = 0; k < 100; ++k) {
    EXPECT_GT(std::abs(normals[k].dot(
                  Vector3(block.normal[0][k], block.normal[1][k], block.normal[2][k]))),
              0.9999);
    EXPECT_NEAR(block.roughness[k], 0.001 * k, 0.011);
  }
}

TEST_P(VectorKernels, AgreeOnVoxelsAndPixels) {
  alignas(64) float block[3][kPointBlock];
  fill(block, 200);
  const float offset[3] = {150.3F, 150.3F, 150.3F};
  const float limit[3] = {300, 300, 300};
  VoxelBlock voxels;
  sampling.locate(block, 250, 1, offset, limit, voxels);
  std::array<std::array<std::int32_t, kPointBlock>, 2> pixels{};
  std::array<float, kPointBlock> ranges{};
  sampling.project(block, 250, 10, 30, pixels[0].data(), ranges.data());
  portable_point_kernels().project(block, 250, 10, 30, pixels[1].data(), ranges.data());
  for (int k = 0; k < 250; ++k) {
    EXPECT_EQ(pixels[0][k], pixels[1][k]);
    const Eigen::Array3f at = Eigen::Array3f(block[0][k], block[1][k], block[2][k]) + offset[0];
    ASSERT_EQ(voxels.tile[0][k] >= 0, (at >= 0).all() && (at < 300).all());
    if (voxels.tile[0][k] < 0) continue;
    const Eigen::Array3i cell = at.cast<int>();
    EXPECT_EQ(voxels.tile[1][k], cell.y() / 56);
    EXPECT_EQ(voxels.brick[k], (cell.z() % 56 / 8 * 7 + cell.y() % 56 / 8) * 7 + cell.x() % 56 / 8);
    EXPECT_EQ(voxels.voxel[k], (cell.z() % 8 * 8 + cell.y() % 8) * 8 + cell.x() % 8);
  }
}

TEST_P(VectorKernels, AgreeOnSumsOfPlanesAndOnVotes) {
  alignas(64) float first[3][kPointBlock];
  alignas(64) float second[3][kPointBlock];
  fill(first, 8);
  fill(second, 1);
  const auto weights = values<float>(kPointBlock, -0.5, 1);
  const float centre[3] = {1, 2, 3};
  const float generators[1][9] = {{0, 1, 0, -1, 0, 0, 0, 0, 0}};
  PlaneSums sums;
  fits.sum_planes({first, second, weights.data(), weights.data(), 77}, centre, generators, 1, sums);
  double expected = 0;
  for (int k = 0; k < 77; ++k) {
    const double turn = second[1][k] * (first[0][k] - 1) - second[0][k] * (first[1][k] - 2);
    expected += std::max(weights[k], 0.0F) * turn * weights[k];
  }
  EXPECT_NEAR(sums.rows[3][4], expected, 1e-3);
}

TEST_P(VectorKernels, AgreeOnPairFeatures) {
  alignas(64) float first[3][kPointBlock];
  alignas(64) float second[3][kPointBlock];
  fill(first, 8);
  fill(second, 1);
  const PlainPose same{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  const float* const partners[6]{first[0], first[1], first[2], second[0], second[1], second[2]};
  std::array<std::array<std::uint32_t, kPointBlock>, 2> features{};
  const int count = votes.pair_features(same, same, partners, 203, 10, features[0].data());
  EXPECT_GT(count, 100);
  ASSERT_EQ(count, portable_vote_kernels().pair_features(same, same, partners, 203, 10,
                                                         features[1].data()));
  EXPECT_TRUE(std::equal(features[0].begin(), features[0].begin() + count, features[1].begin()));

  // A partner level with the first surfel, 5.5 spacings along the last axis, whose normal points
  // away from it.
  for (int axis = 0; axis < 3; ++axis) {
    first[axis][0] = axis == 2 ? 5.5F : 0;
    second[axis][0] = axis == 2 ? 1 : 0;
  }
  ASSERT_EQ(votes.pair_features(same, same, partners, 1, 10, features[0].data()), 1);
  EXPECT_EQ(features[0][0] % 64, 16U);
  EXPECT_EQ(features[0][0] / 64, 5U * kBucketsALength + 7 * 75 + 25 + 12);
}

TEST_P(VectorKernels, CountEveryVoteAndFindEveryPeak) {
  constexpr int kSurfels = 40;
  std::vector<int> begins{0};
  for (int length = 0; length < 100; ++length) begins.push_back(begins.back() + length);
  const auto entries = values<std::uint16_t>(begins.back() + kSpareEntries, 0, 64 * kSurfels);
  const auto features = values<std::uint32_t>(300, 0, 64 * 100);
  const PairTable table{begins.data(), entries.data(), 80};
  std::vector<std::uint16_t> tallies(kSurfels * kTurns + 1);
  std::vector<std::uint16_t> expected = tallies;
  for (const std::uint32_t feature : features) {
    for (int k = begins[feature / 64]; feature / 64 <= 80 && k < begins[feature / 64 + 1]; ++k)
      ++expected[entries[k] / 64 * kTurns + (feature - entries[k]) % 64 / 2];
  }
  votes.cast_votes(features.data(), size_of(features), table, tallies.data());
  EXPECT_EQ(tallies, expected);

  for (int turn = 0; turn < kTurns; ++turn) {
    std::fill(tallies.begin(), tallies.end(), 1);
    // Neighbours in memory, but of two surfels.
    tallies[3 * kTurns - 1] = tallies[3 * kTurns] = 5;
    tallies[7 * kTurns + turn] = tallies[7 * kTurns + (turn + 1) % kTurns] = 4;
    EXPECT_EQ(votes.next_peak(tallies.data(), 0, kSurfels, 7), 7) << turn;
    EXPECT_EQ(votes.next_peak(tallies.data(), 0, kSurfels, 8), kSurfels);
    EXPECT_EQ(votes.next_peak(tallies.data(), 3, kSurfels, 5), 3);
  }
}

INSTANTIATE_TEST_SUITE_P(Supported, VectorKernels,
                         ::testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) {
                           return std::string(hwy::TargetName(target.param));
                         });

}  // namespace
}  // namespace pcl_ia::test
