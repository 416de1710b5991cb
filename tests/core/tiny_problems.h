#pragma once

#include "core/reference.h"

namespace pcl_ia::test {

/// Four matches among four or five points, with the optimum by enumeration.
struct TinyProblem {
  static constexpr int kMatches = 4;

  Points source;
  Points target;
  ScaleRange scales;
  /// The minimiser may not be unique.
  bool degenerate = false;
  DirectFit optimum;
};

/// Those that cannot fit any four matches exactly.
std::vector<Model> models_of_tiny_problems();

/// By seed, in turn: unrelated points; a noisy copy; the same at a far other scale; a lattice; a
/// collinear source; repeated points; a flat source on a circle; a scale range that binds.
TinyProblem tiny_problem(Model model, int seed);

}  // namespace pcl_ia::test
