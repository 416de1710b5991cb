#pragma once

#include <pcl_ia_registration/mesh.h>
#include <pcl_ia_registration/points/triangle_tree.h>

namespace pcl_ia {

/// All that a Mesh holds, in the user's coordinates.
struct detail::MeshStore {
  MeshSample sample;
  Points vertices;
  Faces faces;
  Lazy<TriangleTree> tree;

  /// Built when it is first asked for.
  const TriangleTree& triangles() const;

  /// Null if the mesh is empty or faulty.
  static const MeshStore* of(const Mesh& mesh) {
    return mesh.store_ && mesh.store_->sample.message.empty() ? mesh.store_.get() : nullptr;
  }
};

}  // namespace pcl_ia
