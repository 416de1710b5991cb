#include "core/reference.h"

#include <pcl_ia_registration/concave/kernels.h>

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
    hwy::SetSupportedTargetsForTest(0);
  }

  template <typename Value>
  std::vector<Value> values(int size, double low, double high) {
    std::vector<Value> drawn(size);
    for (Value& value : drawn) value = static_cast<Value>(random.uniform(low, high));
    return drawn;
  }

  std::vector<PackedPair> pairs(int size) {
    std::vector<PackedPair> drawn(size + kKernelPadding, 0);
    for (int k = 0; k < size; ++k) drawn[k] = pack_pair(k % 50, random.below(50));
    return drawn;
  }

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
    EXPECT_EQ(wide.relax({potential.data(), distance[0].data(), previous[0].data(), size},
                         costs.data(), 0.5, 7),
              plain.relax({potential.data(), distance[1].data(), previous[1].data(), size},
                          costs.data(), 0.5, 7));
    EXPECT_EQ(distance[0], distance[1]);
    EXPECT_EQ(previous[0], previous[1]);
    wide.lesser(costs.data(), potential.data(), size, distance[0].data());
    plain.lesser(costs.data(), potential.data(), size, distance[1].data());
    EXPECT_EQ(distance[0], distance[1]);
  }
}

TEST_P(VectorKernels, AgreeOnFloors) {
  for (int size = 1; size < 100; ++size) {
    const auto data = values<float>(300, -1, 1);
    const PointArrays points{
        {data.data(), &data[50], &data[100]}, {&data[150], &data[200], &data[250]}, 2 + size % 2};
    CellArrays cell{};
    for (int k = 0; k < 12; ++k) {
      cell.centre[k / 4][k % 4] = static_cast<float>(random.normal());
      cell.spread[k / 4][k % 4] = static_cast<float>(random.uniform(0, 0.2));
    }
    cell.ball = size % 3 == 0 ? 0.1F : 0;
    const std::vector<PackedPair> list = pairs(size);
    std::vector<float> ours(list.size());
    std::vector<float> theirs(list.size());
    wide.pair_floors(cell, points, list.data(), size, ours.data());
    plain.pair_floors(cell, points, list.data(), size, theirs.data());
    for (int k = 0; k < size; ++k) EXPECT_NEAR(std::sqrt(ours[k]), std::sqrt(theirs[k]), 2e-6);
  }
}

TEST_P(VectorKernels, AgreeOnWhichPairsToKeep) {
  for (int size = 1; size < 100; ++size) {
    const std::vector<PackedPair> list = pairs(size);
    const auto floors = values<float>(size_of(list), 0, 1);
    const auto limits = values<float>(100, 0.3, 1);
    std::vector<PackedPair> ours(list.size());
    std::vector<PackedPair> theirs(list.size());
    ours.resize(
        wide.keep_pairs(list.data(), floors.data(), size, limits.data(), &limits[50], ours.data()));
    theirs.resize(plain.keep_pairs(list.data(), floors.data(), size, limits.data(), &limits[50],
                                   theirs.data()));
    EXPECT_EQ(ours, theirs);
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

INSTANTIATE_TEST_SUITE_P(Supported, VectorKernels,
                         ::testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) {
                           return std::string(hwy::TargetName(target.param));
                         });

}  // namespace
}  // namespace pcl_ia::test
