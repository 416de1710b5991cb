#pragma once

// How long each of the solver's methods may run.

#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/pipeline/local_phase.h>

namespace pcl_ia {

/// The paper's algorithm, from no incumbent to its own stopping rule.
StopReason minimise_as_published(SolverState& state, const Options& options);

/// The same with the local phase, until that has enough or the work budget is spent.
StopReason minimise_from_inside(SolverState& state, const Options& options,
                                LocalPhase& local_phase);

/// The inner approximation on a small budget. `minima` come from the state's descend_from().
/// `local_phase` is null if the incumbent is a convincing fit.
StopReason minimise_briefly(SolverState& state, const std::vector<Minimum>& minima,
                            const Options& options, double exact_energy, LocalPhase* local_phase);

/// Searches the whole model: to the end if the options ask for a proof, else on a work budget, or
/// until an incumbent `is_enough`.
StopReason minimise_globally(SolverState& state, const MotionModel& model, const Options& options,
                             double exact_energy, bool trusted, std::function<bool()> is_enough);

}  // namespace pcl_ia
