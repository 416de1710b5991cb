#include <pcl_ia_registration/splitting/sparse_problem.h>

#include <algorithm>

namespace pcl_ia {

Minimum SparseProblem::assign(const Points& moved, const std::vector<double>& reach) const {
  Neighbours found;
  const ArcSource nearest = [&](int row, int count, std::vector<Arc>& arcs) {
    whole_.find(moved[row], count, found);
    for (const int j : found.positions) {
      const double distance = (target(j) - moved[row]).norm();
      arcs.push_back({j, square(std::max(0.0, distance - (reach.empty() ? 0 : reach[row])))});
    }
    std::sort(arcs.begin(), arcs.end());
  };
  return assign_sparsely(size_of(moved), matches_, nearest, backend_);
}

Placed SparseProblem::descend(const Pose& start, int most_steps, Work& work) const {
  constexpr double kSettled = 1e-4;  // Of the energy.
  Placed placed = at(start);
  ++work.assignments;
  for (int step = 0; step < most_steps; ++step) {
    Moments moments;
    for (const Pair& pair : placed.minimum.matching)
      moments.add(sample_[pair.source], target(pair.target));
    Placed next = at(model_->fit(moments));
    ++work.assignments;
    const double gain = placed.minimum.energy - next.minimum.energy;
    if (gain > 0) placed = std::move(next);
    if (!(gain > kSettled * placed.minimum.energy)) break;
  }
  return placed;
}

}  // namespace pcl_ia
