#include <pcl_ia_registration/points/nearest_field.h>

#include <algorithm>
#include <array>

namespace pcl_ia {

NearestField::NearestField(const Points& points, double spacing, bool planar)
    : per_spacing_(1 / spacing),
      bricks_(std::size_t{kBricksAcross} * kBricksAcross * kBricksAcross, -1) {
  constexpr std::size_t kUsualEntriesAPoint = 64;
  entries_.reserve(kUsualEntriesAPoint * points.size());
  for (int index = 0; index < std::min(size_of(points), kMostPoints); ++index) {
    add(points[index], index, planar);
  }
}

void NearestField::add(const Vector3& point, int index, bool planar) {
  const Eigen::Array3d at = point.array() * per_spacing_ + kOrigin;
  if (!((at - kOrigin).abs() < kOrigin / 4).all()) return;
  // The 2 kReach cells along an axis whose centres are within reach span two bricks at most.
  const Cell low = (at + (0.5 - kReach)).cast<std::int64_t>();
  const auto cost = [&](int axis, std::int64_t cell) {
    const double apart = static_cast<double>(cell) + 0.5 - at[axis];
    return static_cast<std::int32_t>(std::min<double>(square(apart), square(kReach)) *
                                     kDistanceSteps) *
           kMostPoints;
  };
  constexpr int kAcross = 2 * kReach;
  std::array<std::int32_t, kAcross> cost_y{};
  for (int k = 0; k < kAcross; ++k) cost_y[k] = cost(1, low.y() + k);

  for (std::int64_t x = low.x() / kBrick * kBrick; x < low.x() + kAcross; x += kBrick) {
    Eigen::Array<std::int32_t, kBrick, 1> row;
    for (int k = 0; k < kBrick; ++k) row[k] = cost(0, x + k) + index;
    const std::int32_t least_x = row.minCoeff();
    for (std::int64_t z = low.z(); z < low.z() + kAcross; ++z) {
      const std::int32_t cost_z = cost(2, z);
      if (planar && cost_z > 0) continue;
      for (int k = 0; k < kAcross; ++k) {
        if (least_x + cost_y[k] + cost_z >= kEmpty) continue;
        const Cell cell(x, low.y() + k, z);
        int& brick = bricks_[brick_of(cell)];
        if (brick < 0) {
          brick = size_of(entries_);
          entries_.resize(entries_.size() + std::size_t{kBrick} * kBrick * kBrick, kEmpty);
        }
        Eigen::Map<Eigen::Array<std::int32_t, kBrick, 1>> entries(
            &entries_[brick + within_brick(cell)]);
        entries = entries.min(row + (cost_y[k] + cost_z));
      }
    }
  }
}

}  // namespace pcl_ia
