#include <pcl_ia_registration/splitting/cell_search.h>

#include <pcl_ia_registration/splitting/beam.h>
#include <algorithm>

namespace pcl_ia {

std::vector<Pose> search_cells(const SparseProblem& problem, const DistanceGrid& grid, int width,
                               double last_reach, Run& run, Work& work) {
  // Before the cells are this many halvings small, their centres say nothing of them.
  constexpr int kFirstTellingTurn = 3;
  constexpr int kMostUntold = 8;  // In widths.
  constexpr int kMostPoses = 200;
  using Cells = Beam<RigidCell>::Cells;
  const RigidCells cells(problem, grid, 0, kernels());
  const double last = std::max(last_reach / grid.voxel(), 2.0);
  Beam<RigidCell> beam;
  beam.split = [&](Cells& level) {
    for (bool is_untold = true; is_untold && !level.empty();) {
      Cells parts;
      parts.reserve(8 * level.size());
      for (const RigidCell& cell : level) cells.split(cell, parts);
      is_untold = parts.front().turn_level < kFirstTellingTurn;
      level = is_untold && size_of(parts) / kMostUntold > width ? Cells() : std::move(parts);
    }
    return !level.empty() && cells.reach(level.front()) > last;
  };
  // A point may be as far off as its cell reaches, so no greater distance counts for more.
  beam.measure = [&](const Cells& level, int begin, int end, float* misfits) {
    const auto cap = static_cast<float>(square(std::max(0.8F * cells.reach(level.front()), 2.0F)));
    RigidCells::Turned turned(cells);
    for (int k = begin; k < end; ++k)
      misfits[k] = turned.floors_of(level[k], false, 0, cap, std::numeric_limits<float>::max());
  };
  beam.centre_of = [&](const RigidCell& cell) { return cells.centre_of(cell); };
  return beam.search(cells.root(), width, Spread(problem.sample()), last * grid.voxel(), kMostPoses,
                     run, work);
}

}  // namespace pcl_ia
