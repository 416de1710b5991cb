#pragma once

#include <pcl_ia_registration/points/level.h>
#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/points/supports.h>
#include <pcl_ia_registration/points/survey.h>
#include <pcl_ia_registration/points/viewpoint_search.h>

namespace pcl_ia {

/// A level, and what is derived from all of it. Each part is built when it is first asked for.
class PreparedLevel {
 public:
  PreparedLevel(const PointTree& tree, float spacing, bool planar)
      : tree_(tree), level_(tree, spacing, planar) {}

  const Level& level() const { return level_; }
  const std::vector<const Tile*>& tiles(Workers& workers) const;
  /// A sparser sample at about `spacing`; see coarse_sample().
  const Surfels& coarse(double spacing, Workers& workers) const;
  /// What a sensor there would have seen. A pixel is this many spacings, so as to leave no holes.
  const DepthMap& depth_map(const Vector3& viewpoint, Workers& workers) const;
  static constexpr double kPixel = 2;

 private:
  const PointTree& tree_;
  Level level_;
  Lazy<std::vector<const Tile*>> tiles_;
  LazyMap<int, Surfels> coarse_;
  LazyMap<std::array<double, 3>, DepthMap> depth_maps_;
};

/// One cloud under one projection, in its own coordinates: every distinct valid point, and samples
/// of them on a fixed ladder of spacings. It knows nothing of the other cloud, so it can be kept.
/// Nothing that it answers depends on what it was asked before, or by which thread.
class PreparedPoints {
 public:
  /// Precondition: survey.radius() > 0.
  PreparedPoints(const Survey& survey, Workers& workers);

  /// Some of the points of another, in the same coordinates.
  PreparedPoints(Survey survey, Buffer<TreePoint> points, Workers& workers);

  bool is_subset() const { return is_subset_; }
  const Survey& survey() const { return survey_; }
  const PointTree& tree() const { return tree_; }
  /// The median distance between neighbours.
  double spacing() const { return texture_.spacing; }
  double solid_share() const { return texture_.solid_share; }
  /// The points fill an area or a volume.
  bool is_filled() const { return texture_.solid_share > 0.75; }
  double roughness() const { return texture_.roughness; }
  double lattice_share() const { return texture_.lattice_share; }
  /// No sample is finer than this.
  double finest() const;
  /// The normal of the plane that holds all points, if one does. Exactly +z if they share one z.
  const std::optional<Vector3>& plane() const { return plane_; }
  bool is_collinear() const { return is_collinear_; }
  const Spread& spread() const;

  /// The spacing at which a sample has about `count` points.
  double spacing_for(int count) const;
  /// The level whose spacing is nearest to this one.
  const PreparedLevel& level(double spacing) const;
  /// Where the sensor may have stood; none if no one sensor could have seen the cloud.
  const Viewpoints& viewpoints() const;
  const ViewpointSearch& viewpoint_search() const;
  const std::vector<Support>& supports() const;
  /// The points that lie on none of the supports whose bits are set; null if only a few do.
  const PreparedPoints* without(unsigned supports_to_cut, Workers& workers) const;
  /// See outline_of(); null if it has only a few points.
  const PreparedPoints* outline(Workers& workers) const;

 private:
  std::unique_ptr<const PreparedPoints> subset(Buffer<TreePoint> points, Workers& workers) const;
  /// The points that samples are taken from: all but a haze.
  const PointTree& solid() const { return cleared_ ? *cleared_ : tree_; }

  Survey survey_;
  PointTree tree_;
  Texture texture_;
  std::optional<PointTree> cleared_;
  std::optional<Vector3> plane_;
  bool is_collinear_;
  Lazy<Spread> spread_;
  LazyMap<int, double> spacings_;
  LazyMap<int, PreparedLevel> levels_;
  Lazy<ViewpointSearch> viewpoint_search_;
  Lazy<Viewpoints> viewpoints_;
  Lazy<std::vector<Support>> supports_;
  LazyMap<unsigned, std::unique_ptr<const PreparedPoints>> subsets_;
  Lazy<std::unique_ptr<const PreparedPoints>> outline_;
  bool is_subset_ = true;
};

}  // namespace pcl_ia
