#pragma once

#include <pcl_ia_registration/points/kd_tree.h>
#include <pcl_ia_registration/points/nearest_field.h>

namespace pcl_ia {

/// A point of a surface, or of a curve in the plane. The normal's sign means nothing.
struct Surfel {
  Vector3 point;
  Vector3 normal;
  /// The neighbours lie close enough to a plane (or line) for the normal to be trusted.
  bool smooth = false;
};
using Surfels = std::vector<Surfel>;

/// Fewer surfels are a handful of points, not a shape.
constexpr std::size_t kFewestSurfels = 30;

/// An even sample of a cloud, with normals and neighbour searches.
class Surface {
 public:
  Surface(const Points& cloud, double spacing, bool planar);

  double spacing() const { return spacing_; }
  const Points& points() const { return points_; }
  const Surfels& surfels() const { return surfels_; }
  const KdTree& tree() const { return tree_; }
  const NearestField& field() const { return field_; }
  double smooth_share() const { return smooth_share_; }

  /// All points, or only the smooth ones where haze or foliage would crowd a coarse sample.
  const Points& reliable_points() const { return reliable_.empty() ? points_ : reliable_; }

  /// A sparser sample of the reliable points in random order, so that any prefix is even too.
  Surfels coarse_sample(double spacing) const;

 private:
  Surfel fit_plane(const Vector3& point, int neighbours, KdTree::Neighbours& scratch) const;

  double spacing_;
  bool planar_;
  Points points_;
  KdTree tree_;
  NearestField field_;
  Surfels surfels_;
  Points reliable_;
  double smooth_share_ = 0;
};

}  // namespace pcl_ia
