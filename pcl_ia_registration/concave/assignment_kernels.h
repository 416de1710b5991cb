#pragma once

// The inner loops of the dense assignment, on plain arrays; see points/point_kernels.h.

namespace pcl_ia {

/// No vector holds more doubles than this.
constexpr int kMostDoubles = 16;

/// Dijkstra's state over the columns of an assignment.
struct PathFront {
  const double* potential;
  double* distance;
  double* previous;
  int size;
};

struct AssignmentKernels {
  /// out = min(a, b).
  void (*lesser)(const double* a, const double* b, int size, double* out);

  /// Lowers each distance to offset + cost - potential, noting `row` where it falls. Returns the
  /// first of the nearest columns, or -1 if none is at a finite distance.
  int (*relax)(const PathFront& front, const double* costs, double offset, int row);
};

/// The widest code that this processor runs.
const AssignmentKernels& assignment_kernels();
/// Plain C++, the reference.
const AssignmentKernels& portable_assignment_kernels();

}  // namespace pcl_ia
