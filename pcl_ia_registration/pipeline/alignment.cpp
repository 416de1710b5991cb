#include <pcl_ia_registration/pipeline/alignment.h>

#include <pcl_ia_registration/pipeline/colour_stage.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/mirror_stage.h>
#include <pcl_ia_registration/pipeline/prepare.h>
#include <pcl_ia_registration/pipeline/rival_stage.h>
#include <pcl_ia_registration/starts/schedule.h>
#include <pcl_ia_registration/starts/starts.h>

namespace pcl_ia {
namespace {

/// Searches, and keeps the better of this reading of the clouds and the best so far.
void consider(std::unique_ptr<HypothesisSet> hypotheses, const Observer& observer,
              std::unique_ptr<HypothesisSet>& best) {
  if (!hypotheses) return;
  if (observer) {
    hypotheses->goes_on = [&observer, &own = *hypotheses] {
      observer(own, nullptr);
      return !is_settled(own);
    };
  }
  propose(*hypotheses);
  if (!best || supersedes(rank(*hypotheses), rank(*best))) best = std::move(hypotheses);
}

/// Returns the set whose winner is the most convincing.
std::unique_ptr<HypothesisSet> propose_for(HypothesisSets sets, const Observer& observer) {
  std::unique_ptr<HypothesisSet> best;
  for (std::unique_ptr<HypothesisSet>& hypotheses : sets)
    consider(std::move(hypotheses), observer, best);
  for (const double scale : scales_of_a_piece(*best)) {
    if (!rank(*best).convinces() && !best->run().stopped())
      consider(at_scale(*best, scale), observer, best);
  }
  if (const std::optional<double> scale = scale_at_the_edge(*best))
    consider(at_scale(*best, *scale), observer, best);
  return best;
}

/// Null unless the clouds' outlines give a more convincing pose than all of their points.
std::unique_ptr<HypothesisSet> propose_for_outlines(const HypothesisSet& complete,
                                                    const Observer& observer) {
  std::unique_ptr<HypothesisSet> outlines;
  if (is_sure(complete.scene(), rank(complete).log_odds) || complete.run().stopped())
    return nullptr;
  consider(on_outlines(complete), observer, outlines);
  return outlines && rank(*outlines).log_odds > rank(complete).log_odds ? std::move(outlines)
                                                                        : nullptr;
}

Answer judge_and_refine(HypothesisSet& hypotheses, Minimiser& solver, Stages& stages) {
  const Scene& scene = hypotheses.scene();
  Ranking ranking = rank(hypotheses);
  compare_close_rivals(hypotheses, ranking);
  FitPlan plan = plan_for(hypotheses, ranking);
  solver.settle(ranking, plan);
  const bool used_colours = consult_colours(hypotheses, ranking, plan);
  compare_with_mirror_image(hypotheses, ranking);
  if (fall_back_to_guess(hypotheses, kClearlyBetter, ranking)) plan = plan_for(hypotheses, ranking);
  stages.end("ranking", scene.to_user(ranking.winner().pose()));

  stages.begin("refinement", scene.to_user(ranking.winner().pose()));
  FinalFit fit =
      fit_finally(scene, hypotheses.samples(), ranking.winner().placement, plan, hypotheses.run());
  measure_fit(hypotheses, fit, ranking);
  const bool is_doubted = !ranking.convinces();
  const bool is_refused = !verdict_on(hypotheses, ranking, fit).refusal.empty();
  if (fall_back_to_guess(hypotheses, is_refused ? -kInfinity : 0, ranking)) {
    // The user's hooks have had their turn.
    const char* const starved = is_doubted ? nullptr : fit.starved;
    plan = plan_for(hypotheses, ranking);
    plan.refines = false;
    fit = fit_finally(scene, hypotheses.samples(), ranking.winner().placement, plan,
                      hypotheses.run());
    fit.starved = starved;
  }
  stages.end("refinement", scene.to_user(fit.placement.pose));
  return {std::move(ranking), std::move(fit), used_colours};
}

/// Whether a candidate that came after the ranking has clearly beaten its winner.
bool is_overturned(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Ranking now = rank(hypotheses);
  return !energy_decides(hypotheses, now) &&
         !coincide(hypotheses, ranking, now.winner().pose(), ranking.winner().pose()) &&
         now.winner().log_odds > ranking.winner().log_odds + kClearlyBetter;
}

}  // namespace

Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run, const Observer& observer) {
  Stages stages(run);
  HypothesisSets sets = prepare(source, target, options, run);
  stages.end("prepare", sets.front()->scene().to_user(sets.front()->scene().guess()));

  const std::unique_ptr<HypothesisSet> complete = propose_for(std::move(sets), observer);
  const std::unique_ptr<HypothesisSet> outlines = propose_for_outlines(*complete, observer);
  HypothesisSet& hypotheses = outlines ? *outlines : *complete;
  const Scene& scene = hypotheses.scene();
  if (options.solver == Solver::standard)
    stages.end("starts", scene.to_user(rank(hypotheses).winner().pose()));

  const std::unique_ptr<Minimiser> solver = make_minimiser(hypotheses);
  solver->minimise(stages);

  Answer answer = judge_and_refine(hypotheses, *solver, stages);
  // A proof may turn up a better pose, which then needs a proof of its own.
  while ((answer.rival = solver->prove(answer.fit)) && is_overturned(hypotheses, answer.ranking))
    answer = judge_and_refine(hypotheses, *solver, stages);
  if (options.certify) stages.end("splitting", scene.to_user(answer.fit.placement.pose));
  if (observer) observer(hypotheses, &answer);

  Result result = report(hypotheses, *complete, std::move(answer), std::move(stages));
  solver->report(result);
  restate_proof(scene, result);
  return result;
}

}  // namespace pcl_ia
