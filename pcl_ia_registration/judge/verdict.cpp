#include <pcl_ia_registration/judge/verdict.h>

namespace pcl_ia {
namespace {

/// The samples of a corridor show little but planes. But near the guess it is no accident if nearly
/// every point lies on the other cloud, within a noise far below the samples' spacing.
bool lies_within_noise(const Trial& trial, const FinalFit& fit) {
  constexpr double kLeastInliers = 0.75;
  constexpr double kMostNoise = 0.2;  // In spacings.
  return fit.is_from_guess && fit.inlier_share >= kLeastInliers &&
         fit.noise.deviation <= kMostNoise * trial.samples().whole().spacing();
}

std::string refusal_of(const Trial& trial, const Ranking& ranking, const FinalFit& fit) {
  // A limit that only chooses among poses that fit alike does what it is for.
  constexpr double kFarBetter = 2;
  if (std::string line = trial.scene().degeneracy(); !line.empty()) return line;
  if (ranking.barred) {
    const Evidence& barred = ranking.barred->by(ranking.test);
    if (barred.odds >= 0 && barred.score > kFarBetter * ranking.evidence().score)
      return std::string(ranking.barred->broken_limit) + " rules out a pose that fits far better";
  }
  if (fit.starved != nullptr && ranking.convinces()) return fit.starved;
  if (ranking.convinces() || lies_within_noise(trial, fit)) return {};
  if (trial.run().cancelled()) return "cancelled before a fit better than chance was found";
  if (trial.run().stopped()) return "the time limit came before a fit better than chance was found";
  if (trial.scene().options().search == Search::local)
    return "the fit near the guess is no better than chance: the guess may be too far off";
  if (!(ranking.evidence().score > 0))
    return "no pose lays the clouds on each other better than chance";
  if (ranking.evidence().free_directions > 0)
    return "the best fit may be chance: it lays little but planes on planes, which fix no pose";
  constexpr double kGraveDoubt = 3;
  if (ranking.evidence().doubt > kGraveDoubt)
    return "the best fit may be chance: what agrees is so plain that it would fit in other places "
           "too";
  if (is_tied(ranking)) return "the best fit may be chance: other poses fit about as well";
  if (ranking.test == Test::shape && !ranking.evidence().is_clean)
    return "the best fit may be chance: much of one cloud lies off the other, or where it saw "
           "nothing";
  return "the best fit is no better than chance: the clouds may overlap too little";
}

}  // namespace

Verdict verdict_on(const Trial& trial, const Ranking& ranking, const FinalFit& fit) {
  return {refusal_of(trial, ranking, fit),
          is_tied(ranking) || fit.is_tied || fit.free_directions > 0};
}

void follow(const Trial& trial, const FinalFit& fit, Ranking& ranking) {
  if (!fit.is_from_guess || coincide(trial, ranking, fit.placement.pose, ranking.winner().pose()))
    return;
  // The likelihood has found the old winner no better, so its odds carry over.
  const double odds = ranking.odds;
  if (const auto found = trial.weigh(fit.placement, Descent::surface, Origin::guess))
    overrule(trial, ranking, *found);
  ranking.odds = std::max(ranking.odds, odds);
}

bool supersedes(const Ranking& later, const Ranking& earlier) {
  if (later.convinces() != earlier.convinces()) return later.convinces();
  if (later.test != earlier.test) return later.odds > earlier.odds;
  return is_clearly_better(later.evidence(), earlier.evidence());
}

bool is_overturned(const Trial& trial, const Ranking& ranking) {
  const Ranking now = rank(trial);
  return !energy_decides(trial, now) &&
         !coincide(trial, ranking, now.winner().pose(), ranking.winner().pose()) &&
         supersedes(now, ranking);
}

FitPlan plan_for(const Trial& trial, const Ranking& ranking) {
  const Scene& scene = trial.scene();
  FitPlan plan{point_residual(scene.model().dimensions())};
  if (ranking.test == Test::coincidence) {
    // The most telling coincidences stop short of the noise's tail.
    constexpr double kTail = 1.5;
    const Coincidences found =
        trial.points().coincidences(trial.points().probes().moved(ranking.winner().placement));
    plan.gate = found.matching.empty() ? scene.whole().spacing()
                                       : std::max(kTail * found.reach, scene.exact_distance());
  } else {
    plan.gate = std::max(trial.samples().finish().spacing(), 2 * scene.whole().spacing());
    if (!scene.options().custom_model) plan.geometry = surface_residual(scene, trial.samples());
  }
  plan.weak_directions = ranking.evidence().free_directions;
  return plan;
}

bool energy_decides(const Trial& trial, const Ranking& ranking) {
  const Scene& scene = trial.scene();
  const Options& options = scene.options();
  if (options.solver == Solver::published) return true;
  if (!scene.is_small()) return false;
  if (ranking.convinces()) return options.certify && scene.requested_matches() > 0;
  return options.certify || (ranking.test == Test::coincidence && options.search != Search::local);
}

}  // namespace pcl_ia
