#include <pcl_ia_registration/pipeline/report.h>

namespace pcl_ia {

void end_stage(Result& result, const char* name, const Transform& answer, const Run& run) {
  double seconds = run.seconds();
  for (const Stage& earlier : result.stages) seconds -= earlier.seconds;
  result.stages.push_back({name, seconds, answer});
}

void report_solver(Result& result, const SolverState& state, const SolverSets& sets, double unit) {
  result.problem = {sets.source.size(), sets.target.size(),
                    static_cast<std::size_t>(state.objective().matches()), sets.sampled};
  result.energy = state.best().energy * square(unit);
  result.lower_bound = state.lower_bound() * square(unit);
  result.work = state.work();
}

void report_matches(Result& result, std::vector<Match> matches) {
  double sum = 0;
  for (const Match& match : matches) sum += match.squared_distance;
  result.rmse = matches.empty() ? 0 : std::sqrt(sum / size_of(matches));
  result.matches = std::move(matches);
}

void report_verdict(Result& result, bool convincing, const Scene& scene, const Run& run) {
  result.converged = convincing && scene.degeneracy().empty();
  if (result.converged) return;
  if (!scene.degeneracy().empty()) {
    result.message = scene.degeneracy();
  } else if (run.stopped()) {
    result.message = run.cancelled()
                         ? "cancelled before a fit better than chance was found"
                         : "the time limit came before a fit better than chance was found";
  } else {
    result.message = "the best fit is no better than chance: the clouds may overlap too little";
  }
}

const char* name_of(StopReason reason) {
  switch (reason) {
    case StopReason::not_run:
      return "not_run";
    case StopReason::epsilon_reached:
      return "epsilon_reached";
    case StopReason::work_budget:
      return "work_budget";
    case StopReason::facet_limit:
      return "facet_limit";
    case StopReason::numerical_limit:
      return "numerical_limit";
    case StopReason::exact_fit:
      return "exact_fit";
    case StopReason::gap_closed:
      return "gap_closed";
    case StopReason::time_limit:
      return "time_limit";
    case StopReason::cancelled:
      return "cancelled";
    case StopReason::invalid_input:
      return "invalid_input";
    case StopReason::failure:
      return "failure";
  }
  return "unknown";
}

}  // namespace pcl_ia
