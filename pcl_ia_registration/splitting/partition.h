#pragma once

#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/splitting/claim.h>
#include <pcl_ia_registration/splitting/kernels.h>

namespace pcl_ia {

struct PartitionSettings {
  /// The relative gap at which the search ends.
  double gap = 0.01;
  /// An energy this small is an exact fit.
  double exact_energy = 0;
  /// The incumbent is probably the optimum, so the search need not first hope for much less.
  bool trust_incumbent = false;
  /// The work budget, in the units of CellBound::effort().
  std::uint64_t most_effort = std::numeric_limits<std::uint64_t>::max();
  /// Asked of each new incumbent. Returning true ends the search.
  std::function<bool()> is_enough;
  /// Tests put the portable kernels here, or faulty ones.
  const Kernels* cell_kernels = &kernels();
};

/// The second polar update: covers the transformations with cells, depth first, until each is
/// proved to hold nothing better than the incumbent. The state's lower bound is valid however it
/// stops. Precondition: the state has an incumbent.
StopReason split_parameter_space(SolverState& state, const MotionModel& model,
                                 const PartitionSettings& settings);

/// The same cells, until each is exempt or proved to have no less than the claim's energy, or until
/// one holds a rival.
Outcome test_claim(SolverState& state, const MotionModel& model, const Claim& claim,
                   const Kernels& cell_kernels = kernels());

}  // namespace pcl_ia
