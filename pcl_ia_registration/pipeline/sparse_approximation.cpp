#include <pcl_ia_registration/pipeline/sparse_approximation.h>

#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/pipeline/solver_budgets.h>

#include <set>

namespace pcl_ia {

std::optional<Pose> approximate_near(const SparseProblem& problem,
                                     const std::vector<Placed>& minima, const SolverPlan& plan,
                                     bool trusted, Run& run, Work& work) {
  const int rows = std::min(trusted ? 16 : 32, size_of(problem.sample()));
  const Points source(problem.sample().begin(), problem.sample().begin() + rows);
  std::set<int> columns;
  std::vector<Points> starts;
  for (const Placed& placed : minima) {
    starts.push_back(placed.pose(source));
    for (const Vector3& moved : starts.back()) columns.insert(problem.whole().nearest(moved));
  }
  columns.erase(-1);
  Points target;
  for (const int column : columns) target.push_back(problem.target(column));
  const int matches =
      std::min(rows * problem.matches() / size_of(problem.sample()), size_of(target));
  if (matches <= problem.model().traits().minimal_matches) return std::nullopt;

  const auto objective = make_objective(problem.model(), source, target, matches);
  SolverState state(*objective, plan.assignment, run);
  state.silence();
  const std::vector<Minimum> seeds = state.descend_from(starts, 2);
  const double before = state.best().energy;
  minimise_briefly(state, seeds, plan, 0, trusted);
  work.assignments += state.work().assignments;
  work.facets += state.work().facets;
  if (!(state.best().energy < before)) return std::nullopt;
  return problem.model().fit(Moments(source, target, state.best().matching));
}

}  // namespace pcl_ia
