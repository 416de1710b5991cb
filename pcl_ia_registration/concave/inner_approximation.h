#pragma once

#include <pcl_ia_registration/concave/solver_state.h>

namespace pcl_ia {

struct ApproximationSettings {
  /// The paper's ε₀.
  double epsilon = 0.3;
  std::size_t most_facets = 0;
  /// The work budget.
  std::uint64_t most_assignments = std::numeric_limits<std::uint64_t>::max();
  /// Our addition: it is handed all the vertices that the loop meets, a few at a time, and may
  /// improve the incumbent from them. Returning false ends the loop.
  std::function<bool(const std::vector<Minimum>& vertices)> visit;
  /// Our addition: minima for the first simplex to pass through, each in place of an assignment.
  std::vector<Minimum> seeds;
};

/// The paper's loop. It improves the state's incumbent, or finds one if there is none, and proves
/// nothing about the energy.
StopReason approximate_from_inside(SolverState& state, const ApproximationSettings& settings);

}  // namespace pcl_ia
