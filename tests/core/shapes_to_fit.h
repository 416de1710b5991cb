#pragma once

// Surfaces on which the last step of an alignment is hard.

#include "core/reference.h"

namespace pcl_ia::test {

/// A point of a surface, for u and v from 0 to 1.
using Patch = std::function<Vector3(double u, double v)>;

/// Of length 1, along the cross product of the directions of u and v.
Vector3 normal_of(const Patch& patch, double u, double v);

/// Points at random u and v, each off by `noise` along the normal.
Cloud scan_of(const Patch& patch, int count, double noise, Random& random);

struct TestMesh {
  Cloud vertices{3, 0};
  Faces faces;

  /// Adds a patch as a grid of triangles that wind about its normal.
  void add(const Patch& patch, int cells);
  Mesh mesh() const { return {detail::view_of_matrix(vertices), faces}; }
};

/// A pressed panel of 3 x 2 with a step and two dents, moved along its normal.
Patch panel(double offset = 0);

/// A lidar of 16 rings in a corridor along x, from two places a metre apart. The guess is the
/// truth.
Case corridor_scans(bool has_pilasters, std::uint64_t seed);

}  // namespace pcl_ia::test
