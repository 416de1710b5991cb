#pragma once

// The inner loops of splitting. They see plain arrays only: code built for wide vectors must not
// share Eigen types with the rest, whose alignment would differ.

#include <cstdint>

namespace pcl_ia {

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

/// The parts of a cell are bounded together, one to a lane of the vectors.
constexpr int kFamilySize = 16;

/// A value for each member of a family.
struct alignas(64) ByMember {
  float of[kFamilySize];
};

/// Cells of transformations: each sends x to within ball |x| of the box about centre (x, 1) with
/// half-widths spread (|x|, 1).
struct FamilyArrays {
  ByMember centre[3][4];
  ByMember spread[3][4];
  ByMember ball;
  bool has_ball;
};

/// The pairs that a family may use, row by row. A row is a source point and a column a target's.
struct FamilyPairs {
  const PackedPair* pairs;
  /// For each row that has pairs, the position after its last.
  const int* row_ends;
  int rows;
  /// The number of each target's column, among those that have pairs.
  const int* columns;
  /// The first so many columns are contested: more rows want them than there are columns nearby.
  int contested;
};

/// The least squared distances that pairs can have within each cell.
struct FamilyFloors {
  ByMember* pairs;
  /// The least of each row; the least of each row outside the contested columns; the least of each
  /// column.
  ByMember* rows;
  ByMember* free_rows;
  ByMember* columns;
};

/// A lower bound on the sum of the k least of some values, from the multiplier `level`:
/// Σ_{v < level} v + (k - #{v < level}) level.
struct Selection {
  float bound;
  float level;
};

struct FamilySelection {
  ByMember bound;
  ByMember level;
};

struct FamilyLimits {
  /// A bound that reaches this closes its cell.
  float ceiling;
  /// No level is higher, so a floor of this or more adds nothing to a bound. At most the ceiling.
  float horizon;
};

/// From the rows, from the columns, and from the free rows with the contested columns.
struct FamilySelections {
  FamilySelection rows;
  FamilySelection columns;
  FamilySelection mixed;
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
  /// Precondition: the columns' floors are infinite.
  void (*family_floors)(const FamilyArrays& family, const PointArrays& points,
                        const FamilyPairs& list, const FamilyFloors& floors);

  /// select_least() for each member. A bound that reaches the ceiling may be less than the best.
  void (*family_least)(const ByMember* values, int size, int k, FamilyLimits limits,
                       FamilySelection& selection);

  /// Sets a bit for each member in which a pair is within the horizon, and forcing it in keeps
  /// every bound below the ceiling. It raises a bound by its floor, less what its row or column was
  /// counted at.
  void (*family_needs)(const FamilyPairs& list, const FamilyFloors& floors,
                       const FamilySelections& selections, FamilyLimits limits,
                       std::uint32_t* needs);

  /// Searches [0, ceiling] for a good level. `size` is a multiple of kKernelPadding.
  Selection (*select_least)(const float* values, int size, int k, float ceiling);

  /// Copies the pairs that a member needs, and returns their number.
  int (*keep_pairs)(const PackedPair* pairs, const std::uint32_t* needs, int size, int member,
                    PackedPair* kept);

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
/// The same in family_least(), where none can end early.
constexpr int kFamilySteps = 6;

}  // namespace pcl_ia
