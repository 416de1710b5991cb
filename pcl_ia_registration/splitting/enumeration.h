#pragma once

#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

/// Tries every matching, dropping a partial one as soon as its energy passes the incumbent's. For
/// a dozen points this beats any search over transformations. Returns whether it finished within
/// `most_fits`; then the incumbent is the optimum and the state holds the proof.
bool enumerate_matchings(SolverState& state, const MotionModel& model, std::uint64_t most_fits);

}  // namespace pcl_ia
