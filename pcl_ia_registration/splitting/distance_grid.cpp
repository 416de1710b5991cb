#include <pcl_ia_registration/splitting/distance_grid.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// In voxels. Greater distances are stored as this.
constexpr int kFarthestStored = 255 / kGridSteps;
constexpr std::int16_t kFarSquared = kFarthestStored * kFarthestStored;

using Row = Eigen::Map<Eigen::Array<std::int16_t, Eigen::Dynamic, 1>>;

void lower(std::int16_t* to, const std::int16_t* from, int size, int offset) {
  const auto rise = static_cast<std::int16_t>(offset * offset);
  for (int k = 0; k < size; ++k) to[k] = std::min(to[k], static_cast<std::int16_t>(from[k] + rise));
}

/// One pass of the separable transform, across `count` rows that lie `stride` apart.
void spread_across(std::int16_t* first, int count, std::size_t stride, int length) {
  std::vector<std::int16_t> before(static_cast<std::size_t>(count) * length);
  std::vector<bool> is_far(count);
  for (int row = 0; row < count; ++row) {
    std::copy_n(first + row * stride, length, &before[static_cast<std::size_t>(row) * length]);
    is_far[row] = Row(first + row * stride, length).minCoeff() == kFarSquared;
  }
  for (int row = 0; row < count; ++row) {
    for (int other = std::max(0, row - kFarthestStored);
         other < std::min(count, row + kFarthestStored); ++other) {
      if (is_far[other]) continue;
      lower(first + row * stride, &before[static_cast<std::size_t>(other) * length], length,
            row - other);
    }
  }
}

/// The same along one row, which holds only 0 and kFarSquared.
void spread_along(std::int16_t* row, int length) {
  for (const int direction : {1, -1}) {
    int gap = kFarthestStored;
    for (int k = direction > 0 ? 0 : length - 1; k >= 0 && k < length; k += direction) {
      gap = row[k] == 0 ? 0 : std::min(gap + 1, kFarthestStored);
      row[k] = std::min(row[k], static_cast<std::int16_t>(gap * gap));
    }
  }
}

}  // namespace

DistanceGrid::DistanceGrid(const Cloud& cloud, double finest, double most_voxels, Workers& workers)
    : origin_(cloud.box().min().cast<double>()), voxel_(finest) {
  constexpr double kGrowth = 1.05;
  const Eigen::Array3d sides = cloud.box().sizes().cast<double>();
  while (((sides / voxel_).ceil() + 1).prod() > most_voxels) voxel_ *= kGrowth;
  size_ = (sides / voxel_).ceil().cast<int>() + 1;
  const std::size_t layer = static_cast<std::size_t>(size_.x()) * size_.y();
  std::vector<std::int16_t> squared(layer * size_.z(), kFarSquared);
  for (int k = 0; k < cloud.size(); ++k) {
    const Eigen::Array3i at =
        (((cloud.point(k) - origin_) / voxel_).array() + 0.5).cast<int>().max(0).min(size_ - 1);
    squared[at.z() * layer + at.y() * size_.x() + at.x()] = 0;
  }
  workers.for_ranges(size_.y() * size_.z(), 64, [&](int begin, int end) {
    for (int row = begin; row < end; ++row)
      spread_along(&squared[static_cast<std::size_t>(row) * size_.x()], size_.x());
  });
  constexpr int kStrip = 256;
  const int strips = (size_.x() - 1) / kStrip + 1;
  const auto spread = [&](int count, std::size_t stride, int others, std::size_t other_stride) {
    workers.for_each(count > 1 ? others * strips : 0, [&](int task) {
      const int x = task % strips * kStrip;
      spread_across(&squared[task / strips * other_stride + x], count, stride,
                    std::min(kStrip, size_.x() - x));
    });
  };
  spread(size_.y(), size_.x(), size_.z(), layer);
  spread(size_.z(), layer, size_.y(), size_.x());

  std::array<std::uint8_t, kFarSquared + 1> roots{};
  for (int k = 0; k <= kFarSquared; ++k)
    roots[k] = static_cast<std::uint8_t>(kGridSteps * std::sqrt(k));
  words_.resize(squared.size() / 4 + 1);
  for (std::size_t k = 0; k < squared.size(); ++k)
    words_[k / 4] |= static_cast<std::uint32_t>(roots[squared[k]]) << 8 * (k % 4);
}

// Both the query and the cloud's point are moved to the centres of their voxels.
float DistanceGrid::error() const {
  constexpr float kRounding = 0.01F;
  return std::sqrt(static_cast<float>((size_ > 1).count())) + kRounding;
}

GridArrays DistanceGrid::arrays() const {
  return {words_.data(), {size_.x(), size_.y(), size_.z()}};
}

}  // namespace pcl_ia
