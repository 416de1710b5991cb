#include <pcl_ia_registration/pipeline/minimiser.h>

#include <set>

namespace pcl_ia {
namespace {

/// Samples need not fit exactly, even if the clouds do, which the final matches then show.
void restate_exact_copy(const Scene& scene, Result& result) {
  const std::size_t requested = scene.requested_matches();
  std::set<std::size_t> targets;
  double energy = 0;
  for (const Match& match : result.matches) {
    if (match.squared_distance <= square(scene.exact_distance() * scene.target().unit()) &&
        (requested == 0 || targets.size() < requested) && targets.insert(match.target).second) {
      energy += match.squared_distance;
    }
  }
  if (targets.size() < (requested > 0 ? requested : result.matches.size() / 2 + 1)) return;
  result.problem = {scene.source().survey().valid(), scene.target().survey().valid(),
                    targets.size(), false};
  result.energy = energy;
  result.lower_bound = 0;
  result.certified = true;
  result.stop_reason = StopReason::exact_fit;
}

}  // namespace

Minimiser::Minimiser(Pool& pool, Reading& reading)
    : reading_(reading),
      scene_(reading.scene()),
      plan_(reading.plan().solver),
      run_(reading.run()),
      searcher_(pool, reading) {}

void Minimiser::minimise(Stages& stages) {
  approximate(searcher_.standing());
  stages.end("inner_approximation", scene_.to_user(optimum()));
  if (split(searcher_.standing())) stages.end("splitting", scene_.to_user(optimum()));
  finish();
}

void Minimiser::settle(const Decision& decision, Placement& start, FitPlan& plan) {
  if (decision.winner.reading == &reading_) relate(decision, start, plan);
}

std::optional<Candidate> Minimiser::prove(const Decision& decision) {
  const Candidate& answer = decision.winner;
  const std::optional<Pose> rival =
      plan_.certify && answer.reading == &reading_ ? test(answer) : std::nullopt;
  if (!rival) return std::nullopt;
  const Candidate minimum = reading_.minimum_from({*rival, answer.explained_by, Origin::solver});
  // Only a new minimum can change the decision.
  const bool is_new = minimum.broken_limit == nullptr &&
                      !searcher_.pool().minimum_at(reading_, minimum.pose(), minimum.descent);
  searcher_.pool().record(minimum);
  Candidate refutation = reading_.evaluate({*rival}, Descent::surface, Origin::solver);
  refutation.log_odds = is_new ? minimum.log_odds : std::min(minimum.log_odds, answer.log_odds);
  return refutation;
}

void Minimiser::report(Result& result) const {
  describe(result);
  result.energy *= square(scene_.target().unit());
  result.lower_bound *= square(scene_.target().unit());
  if (scene_.is_swapped()) std::swap(result.problem.source_size, result.problem.target_size);
  result.problem.within = plan_.within;
  result.stop_reason = reason_;
  // A few points of unrelated clouds may coincide exactly, which is optimal and means nothing.
  result.certified = certified_ && (result.converged || plan_.certify);
  if (plan_.certify && plan_.within == 0 && !scene_.pairs() && !scene_.is_small() &&
      result.converged)
    restate_exact_copy(scene_, result);
  if (scene_.is_flattened() && result.stop_reason != StopReason::exact_fit) {
    result.lower_bound = 0;  // It holds for one side of the plane only.
    result.certified = false;
  }
}

std::vector<Placement> Minimiser::best_of(const Decision& decision, int most) const {
  std::vector<Placement> best{decision.winner.placement};

  for (const Candidate* const rival : decision.rivals) {
    if (size_of(best) < most) best.push_back(rival->placement);
  }
  return best;
}

void Minimiser::widen(int narrowest, int widest, const std::function<bool(int)>& search) const {
  constexpr int kWidening = 4;
  for (int width = narrowest; width <= widest && !run_.stopped() && search(width);)
    width *= kWidening;
}

Claim Minimiser::claim_for(const Pose& answer, double energy, int matches) const {
  // Distances are measured on the source. If that is the whole, it stands where the answer's
  // inverse puts it, and rigid motions move it equally far either way.
  Spread spread = scene_.source().spread();
  if (scene_.is_swapped()) {
    const Pose back = answer.inverse();
    spread.mean = back(spread.mean);
    spread.covariance = back.linear * spread.covariance * back.linear.transpose();
  }
  const double claimed = std::max(energy, exact_energy(matches));
  return {claimed, claimed * (1 + plan_.gap), answer, spread,
          plan_.within / scene_.target().unit()};
}

std::unique_ptr<Minimiser> make_minimiser(Pool& pool, Reading& reading) {
  const SolverPlan& plan = reading.plan().solver;
  const Decision decision = pool.decide(reading);
  const bool is_tracked = decision.convinces && decision.winner.explained_by == Descent::surface;
  return plan.is_dense && !(plan.is_sparse_if_tracked && is_tracked)
             ? make_dense_minimiser(pool, reading)
             : make_sparse_minimiser(pool, reading);
}

}  // namespace pcl_ia
