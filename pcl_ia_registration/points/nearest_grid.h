#pragma once

#include <pcl_ia_registration/points/point_tree.h>

#include <atomic>

namespace pcl_ia {

/// Points as rows, few enough to stay in the cache.
constexpr int kQueryRows = 96;
using QueryBlock = Eigen::Array<float, kQueryRows, 3>;

/// For each voxel about a small set, the point nearest to its centre. That is looked up when it is
/// first asked for, by any thread.
class NearestGrid {
 public:
  /// Precondition: there are from 1 to 65,535 points.
  NearestGrid(Points points, int dimensions);

  const Points& points() const { return points_; }
  const PointTree& tree() const { return tree_; }

  /// The precondition of both is that the queries are finite.
  int nearest(const Vector3& query) const;
  /// The point for each row.
  QueryBlock nearest(const QueryBlock& queries) const;

 private:
  int entry_at(int voxel) const;

  Points points_;
  PointTree tree_;
  Eigen::Array3f corner_;
  float per_side_;
  Eigen::Array3f last_;
  Eigen::Array3i counts_;
  /// The point's position plus 1; 0 until it is known.
  mutable std::vector<std::atomic<std::uint16_t>> entries_;
};

}  // namespace pcl_ia
