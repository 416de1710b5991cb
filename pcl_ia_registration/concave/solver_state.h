#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/points/point_tree.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// What the solver's methods share: the problem, the incumbent and what is proved about it.
class SolverState {
 public:
  /// Turns the solver's own progress into the user's frame and units.
  using Describe = std::function<void(const Minimum& best, Progress& progress)>;

  SolverState(const Objective& objective, AssignmentBackend backend, Run& run,
              Describe describe = {})
      : objective_(objective),
        tree_(objective.target()),
        backend_(backend),
        run_(run),
        describe_(std::move(describe)) {}

  const Objective& objective() const { return objective_; }
  AssignmentBackend backend() const { return backend_; }
  Run& run() { return run_; }
  Work& work() { return work_; }
  const Work& work() const { return work_; }

  const Minimum& best() const { return best_; }
  /// Makes `minimum` the incumbent if it has less energy.
  void offer(const Minimum& minimum);

  double lower_bound() const { return std::min(lower_bound_, best_.energy); }
  void prove(double bound) { lower_bound_ = std::max(lower_bound_, bound); }

  /// The best matching of the source points where they are moved to, with no further fit.
  Minimum assign_at(const Points& moved) const;
  double energy_at(const Points& moved) const { return assign_at(moved).energy; }

  /// Alternates assignment and fit from each set of moved source points, and offers the minima.
  std::vector<Minimum> descend_from(const std::vector<Points>& starts, int most_steps);

  void report(const char* stage, double closed = 0);
  /// For a problem that means nothing to the user.
  void silence() { is_silent_ = true; }

 private:
  const Objective& objective_;
  PointTree tree_;
  AssignmentBackend backend_;
  Run& run_;
  Describe describe_;
  bool is_silent_ = false;
  Minimum best_;
  double lower_bound_ = 0;
  Work work_;
};

/// Enough steps for a descent that starts near its minimum to end there.
constexpr int kFullDescent = 30;

}  // namespace pcl_ia
