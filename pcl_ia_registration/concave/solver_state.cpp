#include <pcl_ia_registration/concave/solver_state.h>

#include <pcl_ia_registration/concave/sparse_assignment.h>

#include <algorithm>

namespace pcl_ia {

void SolverState::offer(const Minimum& minimum) {
  if (minimum.energy < best_.energy) best_ = minimum;
}

Minimum SolverState::assign_at(const Points& moved) const {
  constexpr std::size_t kFewPairs = std::size_t{40} * 40;  // The dense solver is quicker on these.
  const Points& target = objective_.target();
  if (!objective_.network().empty()) {
    return assign_on_network(
        objective_.network(), objective_.matches(),
        [&](int i, int j) { return (target[j] - moved[i]).squaredNorm(); }, backend_);
  }
  Neighbours found;
  const ArcSource nearest = [&](int row, int count, std::vector<Arc>& arcs) {
    tree_.find(moved[row].cast<float>(), count, found);
    for (const int position : found.positions) {
      const auto j = static_cast<int>(tree_.points()[position].index);
      arcs.push_back({j, (target[j] - moved[row]).squaredNorm()});
    }
    std::sort(arcs.begin(), arcs.end());
  };
  if (backend_ == AssignmentBackend::shortest_paths && moved.size() * target.size() > kFewPairs) {
    if (auto sparse = try_sparse_assignment(size_of(moved), objective_.matches(), nearest))
      return std::move(*sparse);
  }
  const CostMatrix costs = squared_distances(moved, target);
  Matching matching = assign(costs, objective_.matches(), backend_);
  const double energy = cost_of(costs, matching);
  return {std::move(matching), energy};
}

std::vector<Minimum> SolverState::descend_from(const std::vector<Points>& starts, int most_steps) {
  std::vector<Minimum> minima(starts.size());
  std::atomic<std::uint64_t> assignments{0};
  run_.workers().for_each(size_of(starts), [&](int k) {
    Points moved = starts[k];
    // The first step is always taken, so that even a stopped run has a matching.
    for (int step = 0; step == 0 || (step < most_steps && !run_.stopped()); ++step) {
      Matching matching = assign_at(moved).matching;
      ++assignments;
      if (matching == minima[k].matching) break;
      const double energy = objective_.energy_of(matching);
      if (step > 0 && !(energy < minima[k].energy)) break;
      moved = objective_.moved(matching);
      minima[k] = {std::move(matching), energy};
    }
  });
  work_.assignments += assignments;
  for (const Minimum& minimum : minima) offer(minimum);
  return minima;
}

void SolverState::report(const char* stage, double closed) {
  if (is_silent_) return;
  Progress progress;
  progress.stage = stage;
  progress.energy = best_.energy;
  progress.lower_bound = lower_bound();
  progress.closed = closed;
  progress.work = work_;
  if (describe_) describe_(best_, progress);
  run_.report(std::move(progress));
}

}  // namespace pcl_ia
