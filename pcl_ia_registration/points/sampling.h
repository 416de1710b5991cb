#pragma once

#include <pcl_ia_registration/points/point_tree.h>

namespace pcl_ia {

/// The centroid of the points in each occupied cube.
Points voxel_sample(const Points& points, double spacing);

/// The spacing at which about `count` cubes are occupied, or `finest` if that leaves fewer.
double spacing_for(const PointTree& tree, int count, double finest);

/// `count` of the points, each as far as it can be from those before it.
std::vector<int> farthest_points(const Points& points, int count);

/// What the neighbourhoods of a few points say about a cloud.
struct Texture {
  /// The median distance from a point to its nearest neighbour.
  double spacing = 0;
  /// That to its eighth neighbour.
  double patch_radius = 0;
  /// The share of the points whose neighbours fill space, as no surface (or curve) does.
  double solid_share = 0;
  /// If a haze of stray points surrounds denser surfaces: a cube this large holds several points
  /// of a surface, and seldom more than one of the haze. Else 0.
  double haze_cube = 0;
  /// The standard deviation of the points about the plane (or line) through their neighbours. It
  /// includes the surface's bending, so on a sparse cloud it exceeds the sensor's noise.
  double roughness = 0;
  /// The share of the points that lie exactly midway between two neighbours, as on a lattice.
  double lattice_share = 0;
};
Texture texture_of(const PointTree& tree, bool planar);

/// Of a cloud that fills a region: the points at which its density drops, as at its rim or around a
/// hole. Their neighbours lie mostly on one side.
Buffer<TreePoint> outline_of(const PointTree& tree, Workers& workers);

/// The points that share their cube with at least two others.
Buffer<TreePoint> without_haze(const PointTree& tree, double cube);

}  // namespace pcl_ia
