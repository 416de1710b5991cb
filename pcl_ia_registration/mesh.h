#pragma once

#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/result.h>

#include <cstdint>
#include <string>
#include <vector>

namespace pcl_ia {

/// The polygons of a mesh, each with any number of corners.
struct Faces {
  /// Positions of vertices, face after face.
  std::vector<std::uint32_t> corners;
  /// For each face, the position in `corners` after its last.
  std::vector<std::size_t> ends;
};

/// Points on a mesh, which stand for it in an alignment.
struct MeshSample {
  /// x, y and z side by side.
  std::vector<double> coordinates;
  /// Likewise, of length 1. A face's corners run anticlockwise about its normal.
  std::vector<double> directions;
  /// Why there are no points; empty if there are.
  std::string message;

  PointView points() const { return {nullptr, coordinates.data(), coordinates.size() / 3}; }
  PointView normals() const { return {nullptr, directions.data(), directions.size() / 3}; }
};

/// Spreads `count` points evenly by area, the same on every run. 0 takes 200,000, or one for each
/// vertex if that is more. Faces without area, or with a vertex that is not finite, are skipped.
/// It never throws.
PCL_IA_EXPORT MeshSample sample_mesh(const PointView& vertices, const Faces& faces,
                                     std::size_t count = 0);

}  // namespace pcl_ia
