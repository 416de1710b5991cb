#pragma once

// The solver's inner loops. They see plain arrays only: code built for wide vectors must not share
// Eigen types with the rest, whose alignment would differ.

#include <cstdint>

namespace pcl_ia {

/// Dijkstra's state over the columns of an assignment.
struct PathFront {
  const double* potential;
  double* distance;
  double* previous;
  int size;
};

/// The pairs' lists and results have room for this many elements past their end.
constexpr int kKernelPadding = 16;

constexpr int padded(int size) {
  return (size + kKernelPadding - 1) / kKernelPadding * kKernelPadding;
}

/// A source index in the high half and a target index in the low half.
using PackedPair = std::uint32_t;
constexpr PackedPair pack_pair(unsigned source, unsigned target) {
  return source << 16U | target;
}
constexpr int source_of(PackedPair pair) {
  return static_cast<int>(pair >> 16U);
}
constexpr int target_of(PackedPair pair) {
  return static_cast<int>(pair & 0xFFFFU);
}

/// Coordinates, one array an axis.
struct PointArrays {
  const float* source[3];
  const float* target[3];
  int dimensions;
};

/// A cell of transformations: each sends x to within ball |x| of the box about centre (x, 1) with
/// half-widths spread (|x|, 1).
struct CellArrays {
  float centre[3][4];
  float spread[3][4];
  float ball;
};

/// A lower bound on the sum of the k least of some values, from the multiplier `level`:
/// Σ_{v < level} v + (k - #{v < level}) level.
struct Selection {
  float bound;
  float level;
};

/// A distance grid stores this many steps a voxel, rounded down.
constexpr int kGridSteps = 8;

/// A byte for each voxel, x fastest, four to a word from its low end.
struct GridArrays {
  const std::uint32_t* words;
  int size[3];
};

/// Points + shift, in grid coordinates. Each may stray by chord lever + reach.
struct GridQuery {
  const float* points[3];
  const float* levers;
  int size;
  float shift[3];
  float chord;
  float reach;
  /// Taken off each distance that is looked up.
  float slack;
  float cap;
  float enough;
};

struct Kernels {
  /// out = min(a, b).
  void (*lesser)(const double* a, const double* b, int size, double* out);

  /// Lowers each distance to offset + cost - potential, noting `row` where it falls. Returns the
  /// first of the nearest columns, or -1 if none is at a finite distance.
  int (*relax)(const PathFront& front, const double* costs, double offset, int row);

  /// The least squared distance that each pair can have inside the cell.
  void (*pair_floors)(const CellArrays& cell, const PointArrays& points, const PackedPair* pairs,
                      int size, float* floors);

  /// Searches [0, ceiling] for a good level. `size` is a multiple of kKernelPadding.
  Selection (*select_least)(const float* values, int size, int k, float ceiling);

  /// Copies the pairs whose floor is below both their row's and their column's limit.
  int (*keep_pairs)(const PackedPair* pairs, const float* floors, int size, const float* row_limits,
                    const float* column_limits, PackedPair* kept);

  /// The least squared distance that each point can have from the grid's cloud. Returns their sum,
  /// each capped, and may stop once that is enough.
  float (*grid_floors)(const GridArrays& grid, const GridQuery& query, float* floors);
};

/// The widest code that this processor runs.
const Kernels& widest_kernels();
/// The same, looked up once.
const Kernels& kernels();
/// Plain C++, the reference.
const Kernels& portable_kernels();

/// Halvings in the search of select_least().
constexpr int kSelectionSteps = 8;

}  // namespace pcl_ia
