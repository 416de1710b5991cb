#pragma once

#include <pcl_ia_registration/support/geometry.h>

#include <memory>

namespace pcl_ia {

/// Exact nearest neighbours, by nanoflann. Any number of threads may search at once.
class KdTree {
 public:
  /// Neighbours by increasing distance. Reuse one across searches to save allocations.
  struct Neighbours {
    std::vector<std::uint32_t> indices;
    std::vector<float> squared_distances;
  };

  explicit KdTree(const Points& points);
  ~KdTree();
  KdTree(const KdTree&) = delete;
  KdTree& operator=(const KdTree&) = delete;

  /// -1 if no point is within `reach`.
  int nearest(const Vector3& query, double reach = kInfinity) const;

  /// The `count` nearest, or all points if there are fewer.
  void find(const Vector3& query, int count, Neighbours& found) const;

 private:
  struct Index;
  std::unique_ptr<Index> index_;
};

/// The median distance from a point to its nearest neighbour. Precondition: two or more points.
double median_spacing(const Points& points, const KdTree& tree);

}  // namespace pcl_ia
