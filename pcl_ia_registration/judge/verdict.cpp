#include <pcl_ia_registration/judge/verdict.h>

namespace pcl_ia {
namespace {

const char* fault_of(Measure weakest) {
  switch (weakest) {
    case Measure::constraint:
    case Measure::relief:
      return "what agrees is so plain that it would fit in other places too";
    case Measure::lead:
    case Measure::lead_over_chance:
      return "other poses fit about as well";
    case Measure::mirror_lead:
      return "a mirror image fits better: is one cloud's frame left-handed?";
    case Measure::offset:
    case Measure::crossing:
    case Measure::back_facing:
    case Measure::free_space:
    case Measure::past_outline:
    case Measure::model_free_space:
    case Measure::deep_free_space:
    case Measure::fit_conflict:
      return "much of one cloud lies off the other, or where it saw nothing";
    case Measure::contrast:
    case Measure::inlier_share:
    case Measure::closeness:
    case Measure::scatter:
    case Measure::fit_noise:
    case Measure::fit_excess:
      return "the clouds lie only loosely on each other";
    default:
      return "the clouds may overlap too little";
  }
}

std::string doubt_about(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Run& run = hypotheses.run();
  if (ranking.log_odds >= logit(kDefaultMinConfidence))
    return "the fit is better than chance, but its confidence is below min_confidence";
  if (run.cancelled()) return "cancelled before a fit better than chance was found";
  if (run.stopped()) return "the time limit came before a fit better than chance was found";
  if (hypotheses.scene().options().search == Search::local)
    return "the fit near the guess is no better than chance: the guess may be too far off";
  if (ranking.has_fallen_back)
    return "the fit near the guess is no better than chance, and no far pose is sure enough to "
           "replace it";
  if (hypotheses.pairs() != nullptr && !hypotheses.admits(Descent::surface))
    return "no pose bears out more of the given pairs than chance would";
  if (!ranking.winner().is_supported())
    return "no pose lays the clouds on each other better than chance";
  return std::string("the best fit may be chance: ") +
         fault_of(weakest_measure(ranking.evidence, hypotheses.is_planar()));
}

}  // namespace

void measure_fit(const HypothesisSet& hypotheses, const FinalFit& fit, Ranking& ranking) {
  // Along a weak direction the fit may have gone back to the guess, where the data are as likely.
  if (fit.is_from_guess) {
    const auto moved = hypotheses.evaluate(fit.placement, Descent::surface, Origin::guess);
    if (moved && !coincide(hypotheses, ranking, moved->pose(), ranking.winner().pose())) {
      Candidate winner = ranking.winner();
      winner.placement = fit.placement;
      overrule(hypotheses, ranking, moved->log_odds > winner.log_odds ? *moved : winner);
    }
  }
  if (!(fit.inlier_share > 0)) return;
  const Scene& scene = hypotheses.scene();
  const double spacing = hypotheses.samples().whole().spacing();
  ranking.evidence[Measure::fit_inliers] = log_share(fit.inlier_share);
  // A stated noise says nothing of the fit.
  if (scene.options().noise == 0) {
    ranking.evidence[Measure::fit_noise] = log_share(fit.noise.deviation / spacing);
    ranking.evidence[Measure::fit_excess] =
        ranking.evidence[Measure::fit_noise] - log_share(scene.noise() / spacing);
    ranking.evidence[Measure::fit_conflict] =
        std::log(std::exp(ranking.evidence[Measure::past_outline]) +
                 std::exp(ranking.evidence[Measure::model_free_space])) -
        ranking.evidence[Measure::fit_noise];
  }
  ranking.log_odds = log_odds_of(ranking.evidence, hypotheses.is_planar());
}

Verdict verdict_on(const HypothesisSet& hypotheses, const Ranking& ranking, const FinalFit& fit) {
  const Scene& scene = hypotheses.scene();
  Verdict verdict{0, scene.degeneracy(),
                  ranking.is_tied() || fit.is_tied || fit.free_directions > 0};
  if (!verdict.refusal.empty()) return verdict;
  // A limit that only chooses among poses that fit alike does what it is for.
  if (ranking.barred &&
      ranking.barred->support() > std::max(0.0, ranking.winner().support() + kFarBetter)) {
    verdict.refusal =
        std::string(ranking.barred->broken_limit) + " rules out a pose that fits far better";
    return verdict;
  }
  verdict.confidence = ranking.winner().is_supported() ? probability_of(ranking.log_odds) : 0;
  if (fit.starved != nullptr &&
      (ranking.has_fallen_back || verdict.confidence >= scene.options().min_confidence)) {
    verdict.refusal = fit.starved;
  } else if (verdict.confidence < scene.options().min_confidence) {
    verdict.refusal = doubt_about(hypotheses, ranking);
  }
  return verdict;
}

bool supersedes(const Ranking& later, const Ranking& earlier) {
  return later.convinces() != earlier.convinces()
             ? later.convinces()
             : later.winner().log_odds > earlier.winner().log_odds + kClearlyBetter;
}

}  // namespace pcl_ia
