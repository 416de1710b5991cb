#pragma once

// The inner loops of sampling. They see plain arrays only: code built for wide vectors must not
// share Eigen types with the rest, whose alignment would differ.

#include <cstdint>

namespace pcl_ia {

constexpr int kPointBlock = 256;

struct alignas(64) ScatterBlock {
  /// Covariances, as xx, yy, zz, xy, yz, zx.
  float scatter[6][kPointBlock];
  /// The direction of least variance.
  float normal[3][kPointBlock];
  /// The least variance over the next. Near 1 for points on a line, too.
  float roughness[kPointBlock];
};

/// A surfel, in voxels from the centre of a brick's first voxel.
struct BrickSite {
  float x;
  float y;
  float z;
  std::uint16_t index;
};

/// The layout of PointTree::Node.
struct PlainNode {
  float low[3];
  float high[3];
  std::uint32_t begin;
  std::uint32_t end;
  std::uint32_t second;
};

/// Takes x to rows (x, 1).
struct PlainPose {
  float rows[3][4];
};

/// Where points fall in a level: their tile, the brick within it, and the voxel within that.
struct alignas(64) VoxelBlock {
  /// The first is negative outside the level.
  std::int32_t tile[3][kPointBlock];
  std::int32_t brick[kPointBlock];
  std::int32_t voxel[kPointBlock];
};

struct PointKernels {
  /// out = pose(in). Here and below, arrays have room for whole vectors of 16.
  void (*move)(const PlainPose& pose, const float* const (&in)[3], int count,
               float (&out)[3][kPointBlock]);

  /// A point's voxel is scale point + offset, which must be below `limit`.
  void (*locate)(const float (&points)[3][kPointBlock], int count, float scale, const float* offset,
                 const float* limit, VoxelBlock& block);

  /// Lambert's equal-area map of the rays about +z, `scale` pixels to a radian there, on a square
  /// of `side` pixels. A ray outside it, or of no length, gets pixel side².
  void (*project)(const float (&rays)[3][kPointBlock], int count, float scale, int side,
                  std::int32_t* pixels, float* ranges);

  /// Takes a tree's nodes and points, and the queries' coordinates point by point. Several
  /// queries go down the tree together, one in each lane.
  void (*nearest_of_each)(const void* nodes, const void* points, const float* queries, int count,
                          float reach, int* positions);

  /// Sets the normals and roughness. Entries past `count` may be overwritten too.
  void (*fit_planes)(ScatterBlock& block, int count);

  /// For each of 8 x 8 x 8 voxels, x fastest: the index of the nearest site within 4 voxels, or
  /// 0xFFFF. If `planar`, only the sites' own layer is filled.
  void (*fill_brick)(const BrickSite* sites, int count, bool planar, std::uint16_t* brick);
};

/// The widest code that this processor runs.
const PointKernels& point_kernels();
/// The same loops built for any processor: the reference.
const PointKernels& portable_point_kernels();

}  // namespace pcl_ia
