#include <pcl_ia_registration/points/nearest_grid.h>

namespace pcl_ia {

NearestGrid::NearestGrid(Points points, int dimensions)
    : points_(std::move(points)), tree_(points_) {
  // In radii. A stray point must not make the voxels large.
  constexpr double kFarthest = 4;
  constexpr double kMargin = 0.25;
  const Spread spread(points_);
  const double radius = spread.radius() > 0 ? spread.radius() : 1;
  const Box box =
      widened(tree_.box(), kMargin * radius)
          .intersection(widened(Box(Vector3f(spread.mean.cast<float>())), kFarthest * radius));
  per_side_ = static_cast<float>((dimensions == 2 ? 64 : 16) / radius);
  corner_ = box.min();
  last_ = (box.sizes().array() * per_side_).max(0).floor();
  if (dimensions == 2) {
    corner_.z() = -0.5F / per_side_;
    last_.z() = 0;
  }
  counts_ = last_.cast<int>() + 1;
  entries_ = decltype(entries_)(counts_.prod());
}

inline int NearestGrid::entry_at(int voxel) const {
  if (const int known = entries_[voxel].load(std::memory_order_relaxed)) return known - 1;
  const Eigen::Array3i place(voxel % counts_.x(), voxel / counts_.x() % counts_.y(),
                             voxel / counts_.x() / counts_.y());
  const int position = tree_.nearest(corner_ + (place.cast<float>() + 0.5F) / per_side_,
                                     std::numeric_limits<float>::infinity());
  const auto point = static_cast<int>(tree_.points()[std::max(position, 0)].index);
  entries_[voxel].store(static_cast<std::uint16_t>(point + 1), std::memory_order_relaxed);
  return point;
}

int NearestGrid::nearest(const Vector3& query) const {
  const Eigen::Array3i place =
      ((query.cast<float>().array() - corner_) * per_side_).max(0).min(last_).cast<int>();
  return entry_at((place.z() * counts_.y() + place.y()) * counts_.x() + place.x());
}

QueryBlock NearestGrid::nearest(const QueryBlock& queries) const {
  const auto along = [&](int axis) {
    return ((queries.col(axis) - corner_[axis]) * per_side_).max(0).min(last_[axis]).cast<int>();
  };
  const Eigen::Array<int, kQueryRows, 1> voxels =
      (along(2) * counts_.y() + along(1)) * counts_.x() + along(0);
  QueryBlock found;
  for (int row = 0; row < kQueryRows; ++row)
    found.row(row) = points_[entry_at(voxels[row])].cast<float>();
  return found;
}

}  // namespace pcl_ia
