#include <pcl_ia_registration/concave/solver_state.h>

#include <pcl_ia_registration/concave/assignment.h>

namespace pcl_ia {

void SolverState::offer(const Minimum& minimum) {
  if (minimum.energy < best_.energy) best_ = minimum;
}

std::vector<Minimum> SolverState::descend_from(const std::vector<Points>& starts, int most_steps) {
  std::vector<Minimum> minima(starts.size());
  std::atomic<std::uint64_t> assignments{0};
  run_.workers().for_each(size_of(starts), [&](int k) {
    Points moved = starts[k];
    // The first step is always taken, so that even a stopped run has a matching.
    for (int step = 0; step == 0 || (step < most_steps && !run_.stopped()); ++step) {
      Matching matching =
          assign(squared_distances(moved, objective_.target()), objective_.matches(), backend_);
      ++assignments;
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
