#include <pcl_ia_registration/points/triangle_tree.h>

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

/// Squared distances that differ by less than this share are equal but for rounding.
constexpr double kSameDistance = 1e-9;

/// `projection` lies in the triangle's plane.
Vector3 closest_in(const Triangle& triangle, const Vector3& normal, const Vector3& projection) {
  Vector3 closest = projection;
  double least = kInfinity;
  for (int k = 0; k < 3; ++k) {
    const Vector3 edge = triangle[(k + 1) % 3] - triangle[k];
    const Vector3 offset = projection - triangle[k];
    if (edge.cross(offset).dot(normal) >= 0) continue;
    const Vector3 along = edge * std::clamp(edge.dot(offset) / edge.squaredNorm(), 0.0, 1.0);
    if (const double squared = (offset - along).squaredNorm(); squared < least) {
      least = squared;
      closest = triangle[k] + along;
    }
  }
  return closest;
}

/// For each corner, a number that only corners in the same place share: STL repeats its vertices.
std::vector<int> welded_corners(const std::vector<Triangle>& triangles) {
  std::vector<int> order(3 * triangles.size());
  std::iota(order.begin(), order.end(), 0);
  const auto place = [&](int corner) {
    const Vector3& point = triangles[corner / 3][corner % 3];
    return std::array<double, 3>{point.x(), point.y(), point.z()};
  };
  std::sort(order.begin(), order.end(), [&](int a, int b) { return place(a) < place(b); });
  std::vector<int> vertices(order.size());
  for (std::size_t k = 1; k < order.size(); ++k)
    vertices[order[k]] = vertices[order[k - 1]] + (place(order[k - 1]) < place(order[k]) ? 1 : 0);
  return vertices;
}

/// Two triangles wind alike if they run along their common edge in opposite directions.
std::vector<bool> consistently_wound(const std::vector<Triangle>& triangles) {
  struct Edge {
    std::pair<int, int> ends;
    int triangle;
    bool rises;
  };
  const std::vector<int> vertices = welded_corners(triangles);
  std::vector<Edge> edges;
  edges.reserve(vertices.size());
  for (int corner = 0; corner < size_of(vertices); ++corner) {
    const int from = vertices[corner];
    const int to = vertices[corner / 3 * 3 + (corner + 1) % 3];
    edges.push_back({{std::min(from, to), std::max(from, to)}, corner / 3, from < to});
  }
  std::sort(edges.begin(), edges.end(),
            [](const Edge& a, const Edge& b) { return a.ends < b.ends; });
  boost::disjoint_sets_with_storage<> components(triangles.size());
  std::vector<int> clashing;
  for (auto first = edges.begin(); first != edges.end();) {
    const auto last =
        std::find_if(first, edges.end(), [&](const Edge& e) { return e.ends != first->ends; });
    // An edge of more than two faces says nothing of their winding.
    if (last - first == 2) {
      components.union_set(first[0].triangle, first[1].triangle);
      if (first[0].rises == first[1].rises) clashing.push_back(first->triangle);
    }
    first = last;
  }
  std::vector<bool> oriented(triangles.size(), true);
  for (const int triangle : clashing) oriented[components.find_set(triangle)] = false;
  for (int k = 0; k < size_of(triangles); ++k) oriented[k] = oriented[components.find_set(k)];
  return oriented;
}

}  // namespace

struct TriangleTree::Centroid {
  Vector3 at;
  int triangle;
};

struct TriangleTree::Search {
  Vector3 query;
  double squared_distance;
  double squared_height = 0;
  Vector3 point = Vector3::Zero();
  int triangle = -1;

  double bound() const { return squared_distance * (1 + kSameDistance); }
};

TriangleTree::TriangleTree(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  std::vector<Centroid> centroids;
  centroids.reserve(triangles_.size());
  for (const Triangle& t : triangles_)
    centroids.push_back({(t[0] + t[1] + t[2]) / 3, size_of(centroids)});
  grow(centroids, 0, size_of(centroids));
  std::vector<Triangle> ordered;
  ordered.reserve(triangles_.size());
  normals_.reserve(triangles_.size());
  for (const Centroid& centroid : centroids) {
    const Triangle& t = ordered.emplace_back(triangles_[centroid.triangle]);
    normals_.push_back((t[1] - t[0]).cross(t[2] - t[0]).normalized());
  }
  triangles_ = std::move(ordered);
  for (Node& node : nodes_) turn_box(node);
}

// The frame is that of the middle triangle's longest edge and its normal.
void TriangleTree::turn_box(Node& node) {
  constexpr double kSliver = 0.5;     // The least length of that edge, in diagonals of the box.
  constexpr double kMostArea = 0.25;  // Of the upright box's.
  const int middle = (node.begin + node.end) / 2;
  Vector3 along = Vector3::Zero();
  for (int k = 0; k < 3; ++k) {
    const Vector3 edge = triangles_[middle][(k + 1) % 3] - triangles_[middle][k];
    if (edge.squaredNorm() > along.squaredNorm()) along = edge;
  }
  if (along.norm() < kSliver * node.box.sizes().norm()) return;
  TurnedBox turned;
  along.normalize();
  const Vector3 across = normals_[middle].cross(along).normalized();
  turned.frame << along.transpose(), across.transpose(), along.cross(across).transpose();
  for (int k = node.begin; k < node.end; ++k) {
    for (const Vector3& corner : triangles_[k])
      turned.box.extend(turned.frame * (corner - node.box.min()));
  }
  const auto area = [](const Vector3& sides) {
    return sides.dot(Vector3(sides.y(), sides.z(), sides.x()));
  };
  if (!(area(turned.box.sizes()) < kMostArea * area(node.box.sizes()))) return;
  // Rounding must not hide a triangle that is exactly as near as the best.
  const Vector3 slack = Vector3::Constant(kSameDistance * node.box.sizes().norm());
  turned.box = {turned.box.min() - slack, turned.box.max() + slack};
  node.turned = size_of(turned_);
  turned_.push_back(turned);
}

double TriangleTree::squared_gap(const Node& node, const Vector3& query) const {
  const auto gap = [](const Eigen::AlignedBox3d& box, const Vector3& point) {
    return (point - point.cwiseMax(box.min()).cwiseMin(box.max())).squaredNorm();
  };
  const double upright = gap(node.box, query);
  if (node.turned < 0) return upright;
  const TurnedBox& turned = turned_[node.turned];
  return std::max(upright, gap(turned.box, turned.frame * (query - node.box.min())));
}

int TriangleTree::grow(std::vector<Centroid>& centroids, int begin, int end) {
  constexpr int kMostInALeaf = 4;
  const int at = size_of(nodes_);
  nodes_.push_back({{}, begin, end, 0});
  Eigen::AlignedBox3d box;
  if (end - begin <= kMostInALeaf) {
    for (int k = begin; k < end; ++k) {
      for (const Vector3& corner : triangles_[centroids[k].triangle]) box.extend(corner);
    }
    nodes_[at].box = box;
    return at;
  }
  for (int k = begin; k < end; ++k) box.extend(centroids[k].at);
  Eigen::Index axis = 0;
  box.sizes().maxCoeff(&axis);
  const int middle = begin + (end - begin) / 2;
  std::nth_element(centroids.begin() + begin, centroids.begin() + middle, centroids.begin() + end,
                   [&](const Centroid& a, const Centroid& b) { return a.at[axis] < b.at[axis]; });
  grow(centroids, begin, middle);
  const int second = grow(centroids, middle, end);
  nodes_[at].second = second;
  nodes_[at].box = nodes_[at + 1].box.merged(nodes_[second].box);
  return at;
}

void TriangleTree::search(int node, Search& best) const {
  if (const int second = nodes_[node].second; second != 0) {
    const auto gap = [&](int child) { return squared_gap(nodes_[child], best.query); };
    const std::array<int, 2> children{node + 1, second};
    const std::array<double, 2> gaps{gap(children[0]), gap(children[1])};
    const int nearer = gaps[1] < gaps[0] ? 1 : 0;
    if (gaps[nearer] <= best.bound()) search(children[nearer], best);
    if (gaps[1 - nearer] <= best.bound()) search(children[1 - nearer], best);
    return;
  }
  for (int k = nodes_[node].begin; k < nodes_[node].end; ++k) {
    const double height = normals_[k].dot(best.query - triangles_[k][0]);
    if (square(height) > best.bound()) continue;
    const Vector3 point = closest_in(triangles_[k], normals_[k], best.query - height * normals_[k]);
    const double squared = (best.query - point).squaredNorm();
    const bool is_tie = squared >= best.squared_distance * (1 - kSameDistance);
    if (!(squared <= best.bound()) || (is_tie && square(height) < best.squared_height)) continue;
    best = {best.query, squared, square(height), point, k};
  }
}

std::optional<ClosestPoint> TriangleTree::closest(const Vector3& query, double reach) const {
  Search best{query, square(reach)};
  search(0, best);
  if (best.triangle < 0) return std::nullopt;
  return ClosestPoint{best.point, normals_[best.triangle], best.triangle};
}

bool TriangleTree::is_oriented(int triangle) const {
  return oriented_.get([&] { return consistently_wound(triangles_); })[triangle];
}

}  // namespace pcl_ia
