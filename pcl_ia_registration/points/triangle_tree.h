#pragma once

#include <pcl_ia_registration/support/geometry.h>
#include <pcl_ia_registration/support/lazy.h>

#include <array>
#include <optional>

namespace pcl_ia {

/// Its corners run anticlockwise about its normal.
using Triangle = std::array<Vector3, 3>;

struct ClosestPoint {
  Vector3 point;
  /// The triangle's, of length 1.
  Vector3 normal;
  int triangle;
};

/// A hierarchy of boxes over a mesh's triangles. Any number of threads may search at once.
class TriangleTree {
 public:
  /// Precondition: there is a triangle, and each has an area.
  explicit TriangleTree(std::vector<Triangle> triangles);

  /// Nothing if no triangle is within `reach`. Of those that share the closest point, it names the
  /// one that faces the query most squarely, so that the normal tells the query's side.
  std::optional<ClosestPoint> closest(const Vector3& query, double reach) const;

  /// Whether all triangles that are joined to this one wind the same way, and so have sides.
  bool is_oriented(int triangle) const;

 private:
  struct Node {
    Eigen::AlignedBox3d box;
    int begin;
    int end;
    /// The first child is the next node. 0 for a leaf.
    int second;
    /// In turned_; -1 if the upright box is about as tight.
    int turned = -1;
  };
  /// Slivers that lie askew fill little of an upright box, and all of their boxes overlap.
  struct TurnedBox {
    /// Its axes are the rows.
    Matrix3 frame;
    Eigen::AlignedBox3d box;
  };
  struct Centroid;
  struct Search;

  int grow(std::vector<Centroid>& centroids, int begin, int end);
  void turn_box(Node& node);
  double squared_gap(const Node& node, const Vector3& query) const;
  void search(int node, Search& best) const;

  std::vector<Triangle> triangles_;
  Points normals_;
  std::vector<Node> nodes_;
  std::vector<TurnedBox> turned_;
  Lazy<std::vector<bool>> oriented_;
};

}  // namespace pcl_ia
