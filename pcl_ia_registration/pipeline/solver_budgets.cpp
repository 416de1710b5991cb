#include <pcl_ia_registration/pipeline/solver_budgets.h>

#include <pcl_ia_registration/concave/inner_approximation.h>
#include <pcl_ia_registration/splitting/enumeration.h>
#include <pcl_ia_registration/splitting/partition.h>
#include <pcl_ia_registration/support/effort.h>

#include <algorithm>

namespace pcl_ia {
namespace {

double pair_count(const Objective& objective) {
  return static_cast<double>(objective.source().size() * objective.target().size());
}

/// In units of about 0.2 ns. A dense one takes time in proportion to pairs times matches.
double cost_of_an_assignment(const Objective& objective) {
  constexpr double kCostOfAnArc = 1500;
  return objective.arcs() * (objective.network().empty() ? objective.matches() : kCostOfAnArc);
}

}  // namespace

StopReason minimise_as_published(SolverState& state, const SolverPlan& plan) {
  ApproximationSettings settings;
  settings.epsilon = plan.epsilon;
  settings.most_facets = plan.max_facets;
  return approximate_from_inside(state, settings);
}

StopReason minimise_from_inside(SolverState& state, const SolverPlan& plan,
                                LocalPhase& local_phase) {
  constexpr double kCostOfDescents = 4e5 * LocalPhase::kStartsAVertex;
  ApproximationSettings settings;
  settings.epsilon = 0;
  settings.most_facets = plan.max_facets;
  settings.most_assignments =
      static_cast<std::uint64_t>(by_effort(plan.effort, 6e9, 6e10, 6e11) /
                                 (cost_of_an_assignment(state.objective()) + kCostOfDescents));
  settings.visit = [&](const std::vector<Minimum>& vertices) {
    return local_phase.visit(vertices);
  };
  return approximate_from_inside(state, settings);
}

StopReason minimise_briefly(SolverState& state, const std::vector<Minimum>& minima,
                            const SolverPlan& plan, double exact_energy, bool trusted,
                            LocalPhase* local_phase) {
  if (state.best().energy <= exact_energy) return StopReason::exact_fit;
  // Where the incumbent convinces, the budget is a small part of what finding it took.

  const double budget =
      trusted ? by_effort(plan.effort, 0.0, 1e6, 1e8) : by_effort(plan.effort, 2e7, 1e8, 2e9);
  const double affordable = budget / cost_of_an_assignment(state.objective());
  constexpr double kFirstSimplex = 16;
  if (affordable < kFirstSimplex && !minima.empty()) return StopReason::work_budget;
  ApproximationSettings settings;
  settings.epsilon = plan.epsilon;
  settings.most_facets =
      std::min<std::size_t>(plan.max_facets, by_effort(plan.effort, 2000, 5000, 50000));
  settings.most_assignments =
      static_cast<std::uint64_t>(std::clamp(affordable, 1.0,
                                            trusted ? by_effort(plan.effort, 1.0, 24.0, 200.0)
                                                    : by_effort(plan.effort, 40.0, 64.0, 1000.0)));
  settings.visit = [&](const std::vector<Minimum>& vertices) {
    return trusted || local_phase == nullptr || local_phase->visit(vertices);
  };
  settings.seeds = minima;
  const double before = state.best().energy;
  const StopReason reason = approximate_from_inside(state, settings);
  if (state.best().energy < before)
    state.descend_from({state.objective().moved(state.best().matching)}, kFullDescent);
  if (state.best().energy <= exact_energy) return StopReason::exact_fit;
  const bool own_limit =
      reason == StopReason::facet_limit && settings.most_facets < plan.max_facets;
  return own_limit ? StopReason::work_budget : reason;
}

StopReason minimise_globally(SolverState& state, const MotionModel& model, const SolverPlan& plan,
                             double exact_energy, bool trusted, std::function<bool()> is_enough) {
  constexpr double kEnumerablePairs = 14 * 14;
  constexpr std::uint64_t kFitsForAProof = 20000000;
  const bool to_the_end = plan.certify && plan.within == 0;
  const std::uint64_t most_fits =
      to_the_end ? kFitsForAProof : by_effort(plan.effort, 50000, 500000, 5000000);
  if (pair_count(state.objective()) <= kEnumerablePairs &&
      enumerate_matchings(state, model, most_fits)) {
    if (state.best().energy <= exact_energy) return StopReason::exact_fit;
    if (state.lower_bound() >= (1 - plan.gap) * state.best().energy) return StopReason::gap_closed;
  }
  PartitionSettings settings;
  settings.gap = plan.gap;
  settings.exact_energy = exact_energy;
  settings.trust_incumbent = trusted;
  if (!to_the_end) settings.is_enough = std::move(is_enough);
  if (!to_the_end)
    settings.most_effort = static_cast<std::uint64_t>(by_effort(plan.effort, 2e7, 2e8, 4e9) *
                                                      (plan.solver == Solver::concave ? 100 : 1));
  return split_parameter_space(state, model, settings);
}

}  // namespace pcl_ia
