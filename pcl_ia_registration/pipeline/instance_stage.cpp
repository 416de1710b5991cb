#include <pcl_ia_registration/pipeline/instance_stage.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/pipeline/colour_stage.h>
#include <pcl_ia_registration/pipeline/planning.h>
#include <pcl_ia_registration/pipeline/rival_stage.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Copy examine(HypothesisSet& hypotheses, Ranking ranking) {
  compare_close_rivals(hypotheses, ranking);
  FitPlan plan = plan_for(hypotheses, ranking);
  plan.calls_hooks = false;
  const bool used_colours = consult_colours(hypotheses, ranking, plan);
  FinalFit fit = fit_finally(hypotheses.scene(), hypotheses.samples(), ranking.winner().placement,
                             plan, hypotheses.run());
  measure_fit(hypotheses, fit, ranking);
  return {{std::move(ranking), std::move(fit), used_colours}, std::move(plan)};
}

/// Whatever a pose excludes goes with it. If it was refused, those were no better.
void set_aside(HypothesisSet& hypotheses, const std::vector<Candidate>& taken) {
  const std::vector<Candidate>& all = hypotheses.candidates();
  std::vector<char> goes(all.size());
  hypotheses.run().workers().for_each(size_of(all), [&](int k) {
    goes[k] = static_cast<char>(std::any_of(taken.begin(), taken.end(), [&](const Candidate& one) {
      return hypotheses.distance(one.pose(), all[k].pose()) <= hypotheses.resolution(one.descent) ||
             exclude_each_other(hypotheses, one, all[k]);
    }));
  });
  std::vector<Candidate> rest;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (goes[k] == 0) rest.push_back(all[k]);
  }
  hypotheses.replace_candidates(std::move(rest));
}

}  // namespace

std::vector<Copy> take_copies(HypothesisSet& hypotheses, const Observer& observer) {
  const Options& options = hypotheses.scene().options();
  const std::vector<Candidate> all = hypotheses.candidates();
  std::vector<Copy> copies;
  std::vector<Candidate> placed;
  while (copies.size() < options.instances && !(hypotheses.run().cancelled() && !copies.empty())) {
    Ranking ranking = rank(hypotheses);
    // The final fit seldom makes up for more.
    if (!ranking.winner().is_supported() ||
        ranking.log_odds + 2 * kClearlyBetter < logit(options.min_confidence))
      break;
    std::vector<Candidate> taken{ranking.winner()};
    Copy copy = examine(hypotheses, std::move(ranking));
    Candidate& fitted = taken.emplace_back(copy.answer.ranking.winner());
    fitted.placement = copy.answer.fit.placement;
    if (observer) observer(hypotheses, &copy.answer);
    const auto excludes = [&](const Candidate& earlier) {
      return exclude_each_other(hypotheses, earlier, fitted);
    };
    if (verdict_on(hypotheses, copy.answer.ranking, copy.answer.fit).refusal.empty() &&
        std::none_of(placed.begin(), placed.end(), excludes)) {
      placed.push_back(fitted);
      copies.push_back(std::move(copy));
    }
    set_aside(hypotheses, taken);
  }
  hypotheses.replace_candidates(all);
  std::stable_sort(copies.begin(), copies.end(), [](const Copy& a, const Copy& b) {
    return a.answer.ranking.log_odds > b.answer.ranking.log_odds;
  });
  return copies;
}

}  // namespace pcl_ia
