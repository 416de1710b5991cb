#include <pcl_ia_registration/points/kd_tree.h>

#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <nanoflann.hpp>

#include <algorithm>

namespace pcl_ia {

// NOLINTBEGIN(readability-identifier-naming): nanoflann sets these names.
struct FloatPoints {
  std::vector<Eigen::Vector3f> points;

  explicit FloatPoints(const Points& exact) {
    points.reserve(exact.size());
    for (const Vector3& point : exact) points.emplace_back(point.cast<float>());
  }
  std::size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(std::size_t index, std::size_t axis) const {
    return points[index].data()[axis];
  }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

struct NearestWithin {
  float least;
  int index = -1;

  bool addPoint(float squared_distance, std::uint32_t point) {
    if (squared_distance < least) {
      least = squared_distance;
      index = static_cast<int>(point);
    }
    return true;
  }
  float worstDist() const { return least; }
  bool full() const { return index >= 0; }
};
// NOLINTEND(readability-identifier-naming)

struct KdTree::Index {
  static constexpr int kLeafSize = 16;

  explicit Index(const Points& points)
      : data(points), tree(3, data, nanoflann::KDTreeSingleIndexAdaptorParams(kLeafSize)) {}

  FloatPoints data;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, FloatPoints>, FloatPoints,
                                      3>
      tree;
};

KdTree::KdTree(const Points& points) : index_(std::make_unique<Index>(points)) {}

KdTree::~KdTree() = default;

int KdTree::nearest(const Vector3& query, double reach) const {
  const Eigen::Vector3f at = query.cast<float>();
  NearestWithin found{static_cast<float>(square(reach))};
  if (at.allFinite()) index_->tree.findNeighbors(found, at.data(), {});
  return found.index;
}

void KdTree::find(const Vector3& query, int count, Neighbours& found) const {
  const Eigen::Vector3f at = query.cast<float>();
  found.indices.resize(count);
  found.squared_distances.resize(count);
  const std::size_t size = index_->tree.knnSearch(at.data(), count, found.indices.data(),
                                                  found.squared_distances.data());
  found.indices.resize(size);
  found.squared_distances.resize(size);
}

double median_spacing(const Points& points, const KdTree& tree) {
  constexpr int kProbes = 301;
  constexpr double kFinest = 1e-6;  // The tree's floats resolve no less.
  std::vector<float> squared;
  KdTree::Neighbours found;
  for (const int probe : spread_indices(size_of(points), kProbes)) {
    tree.find(points[probe], 2, found);
    squared.push_back(found.squared_distances.back());
  }
  return std::max<double>(std::sqrt(median_of(std::move(squared))), kFinest);
}

}  // namespace pcl_ia
