#pragma once

#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/pipeline/solver_sets.h>

namespace pcl_ia {

/// Ends a stage at the run's present time, with the answer that stands.
void end_stage(Result& result, const char* name, const Transform& answer, const Run& run);

/// Copies what the solver found and proved, in the user's units.
void report_solver(Result& result, const SolverState& state, const SolverSets& sets, double unit);

/// Sets the matches and their root mean square distance.
void report_matches(Result& result, std::vector<Match> matches);

/// Sets `converged`, and the message that explains a refusal.
void report_verdict(Result& result, bool convincing, const Scene& scene, const Run& run);

}  // namespace pcl_ia
