#pragma once

#include <pcl_ia_registration/support/buffer.h>
#include <pcl_ia_registration/support/geometry.h>
#include <pcl_ia_registration/support/workers.h>

#include <cstdint>

namespace pcl_ia {

/// A point, and the number by which its owner knows it.
struct TreePoint {
  Vector3f at;
  std::uint32_t index;
};

/// Neighbours by increasing distance. Reuse one across searches to save allocations.
struct Neighbours {
  /// In PointTree::points().
  std::vector<int> positions;
  std::vector<float> squared_distances;
};

/// A kd-tree that orders its points in place, so that each node is a run of them. Every point of
/// every cloud passes through one (benchmark: tree). Any number of threads may search at once.
class PointTree {
 public:
  enum class Repeats { keep, drop };

  struct Node {
    Box box;
    std::uint32_t begin;
    std::uint32_t end;
    /// How many nodes further on the second child is; the first is the next. 0 for a leaf.
    std::uint32_t second;
  };

  /// Of equal points, Repeats::drop keeps the one of least index. Precondition: there is a point.
  PointTree(Buffer<TreePoint> points, Repeats repeats, Workers& workers);
  /// All of these, numbered in order.
  explicit PointTree(const Points& points);

  const Buffer<TreePoint>& points() const { return points_; }
  const Box& box() const { return nodes_.front().box; }

  /// The position of the nearest point; -1 if none is within `reach`.
  int nearest(const Vector3f& query, float reach) const;
  /// A point at most twice as far as that, which is much quicker to find from far off.
  int roughly_nearest(const Vector3f& query, float reach) const;
  /// nearest() for each of `count` queries. Quickest if neighbours in the list are near in space.
  void nearest_of_each(const Vector3f* queries, int count, float reach, int* positions) const;

  /// The `count` nearest, or all points if there are fewer.
  void find(const Vector3f& query, int count, Neighbours& found) const;

  /// Calls `visit` on each point of the leaves that are reached through nodes that `enter` accepts.
  template <typename Enter, typename Visit>
  void walk(const Enter& enter, const Visit& visit) const {
    walk_from(nodes_.front(), enter, visit);
  }

  /// Calls visit(point, weight) for all points in `region` and some beside it. A node no larger
  /// than `grain` is represented by one point, so the cost does not grow with the density.
  template <typename Visit>
  void sample(const Box& region, float grain, const Visit& visit) const {
    walk(
        [&](const Node& node) {
          if (!region.intersects(node.box)) return false;
          if (node.second == 0 || node.box.sizes().maxCoeff() > grain) return true;
          visit(points_[(node.begin + node.end) / 2].at, static_cast<float>(node.end - node.begin));
          return false;
        },
        [&](const TreePoint& point) { visit(point.at, 1.0F); });
  }

 private:
  template <typename Enter, typename Visit>
  void walk_from(const Node& node, const Enter& enter, const Visit& visit) const {
    if (!enter(node)) return;
    if (node.second == 0) {
      for (std::uint32_t k = node.begin; k < node.end; ++k) visit(points_[k]);
      return;
    }
    walk_from((&node)[1], enter, visit);
    walk_from((&node)[node.second], enter, visit);
  }

  template <typename Found>
  void search(const Node& node, const Vector3f& query, Found& found) const;

  Buffer<TreePoint> points_;
  std::vector<Node> nodes_;
};

}  // namespace pcl_ia
