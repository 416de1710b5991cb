#pragma once

#include <pcl_ia_registration/splitting/rigid_cells.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// Splitting on a budget: all cells of a level are halved, and only the `width` whose centres have
/// the least energy go on, until they reach less than `last_reach`. Returns the best of those,
/// each well apart from the better ones; none if the budget cannot even cover the whole coarsely.
std::vector<Pose> search_cells(const SparseProblem& problem, const DistanceGrid& grid, int width,
                               double last_reach, Run& run, Work& work);

}  // namespace pcl_ia
