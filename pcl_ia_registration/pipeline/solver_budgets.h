#pragma once

// How long each of the solver's methods may run.

#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/judge/plan.h>
#include <pcl_ia_registration/pipeline/local_phase.h>

namespace pcl_ia {

/// The paper's algorithm, from no incumbent to its own stopping rule.
StopReason minimise_as_published(SolverState& state, const SolverPlan& plan);

/// The same with the local phase, until that has enough or the work budget is spent.
StopReason minimise_from_inside(SolverState& state, const SolverPlan& plan,
                                LocalPhase& local_phase);

/// The inner approximation on a small budget. `minima` come from the state's descend_from().
/// The budget is smallest if the incumbent is `trusted`; else there may be a local phase.
StopReason minimise_briefly(SolverState& state, const std::vector<Minimum>& minima,
                            const SolverPlan& plan, double exact_energy, bool trusted,
                            LocalPhase* local_phase = nullptr);

/// Searches the whole model: to the end if the plan asks for a proof, else on a work budget, or
/// until an incumbent `is_enough`.
StopReason minimise_globally(SolverState& state, const MotionModel& model, const SolverPlan& plan,
                             double exact_energy, bool trusted, std::function<bool()> is_enough);

}  // namespace pcl_ia
