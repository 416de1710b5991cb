#pragma once

#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/result.h>

#include <cstdint>
#include <memory>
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

namespace detail {
struct MeshStore;
}

/// A mesh to be aligned: a sample serves the search, and the final fit goes to its triangles.
/// Copies share all of it, and any number of threads may use it at once.
///
/// Making one never throws. Whatever is wrong with it, align() reports.
class Mesh {
 public:
  /// No mesh.
  Mesh() = default;
  /// Copies what it needs. `count` is the size of the sample, as in sample_mesh().
  PCL_IA_EXPORT Mesh(const PointView& vertices, const Faces& faces, std::size_t count = 0);

  /// The points that stand for it, or why there are none.
  PCL_IA_EXPORT const MeshSample& sample() const;

 private:
  friend struct detail::MeshStore;

  std::shared_ptr<const detail::MeshStore> store_;
};

}  // namespace pcl_ia
