#include <pcl_ia_registration/pipeline/alignment.h>

#include <pcl_ia_registration/pipeline/colour_stage.h>
#include <pcl_ia_registration/pipeline/instance_stage.h>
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

/// All that was found for the source as it is, or for its mirror image.
struct Hand {
  std::unique_ptr<HypothesisSet> complete;
  std::unique_ptr<HypothesisSet> outlines{};
  std::unique_ptr<Minimiser> solver{};

  HypothesisSet& hypotheses() const { return outlines ? *outlines : *complete; }
};

Hand propose_and_minimise(HypothesisSets sets, const Observer& observer, Stages& stages) {
  stages.end("prepare", sets.front()->scene().to_user(sets.front()->scene().guess()));
  Hand hand{propose_for(std::move(sets), observer)};
  hand.outlines = propose_for_outlines(*hand.complete, observer);
  const Scene& scene = hand.hypotheses().scene();
  if (scene.options().solver == Solver::standard)
    stages.end("starts", scene.to_user(rank(hand.hypotheses()).winner().pose()));
  hand.solver = make_minimiser(hand.hypotheses());
  hand.solver->minimise(stages);
  return hand;
}

Answer judge_and_refine(HypothesisSet& hypotheses, const HypothesisSet* other_hand,
                        Minimiser& solver, Stages& stages) {
  const Scene& scene = hypotheses.scene();
  Ranking ranking = rank(hypotheses);
  compare_close_rivals(hypotheses, ranking);
  FitPlan plan = plan_for(hypotheses, ranking);
  solver.settle(ranking, plan);
  const bool used_colours = consult_colours(hypotheses, ranking, plan);
  compare_with_mirror_image(hypotheses, other_hand, ranking);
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

/// Nothing if no copy is convincing.
std::optional<Result> conclude_with_copies(const Hand& hand, const Observer& observer,
                                           Stages stages) {
  HypothesisSet& hypotheses = hand.hypotheses();
  const Scene& scene = hypotheses.scene();
  stages.begin("refinement", scene.to_user(rank(hypotheses).winner().pose()));
  std::vector<Copy> copies = take_copies(hypotheses, observer);
  if (copies.empty()) return std::nullopt;
  // The surest is the answer, of which the solver reports and in which the hooks have their say.
  auto& [answer, plan] = copies.front();
  hand.solver->settle(answer.ranking, plan);
  plan.calls_hooks = true;
  const Refinement& hooks = scene.options().refinement;
  if (hooks.revise || hooks.finished || plan.assign) {
    answer.fit =
        fit_finally(scene, hypotheses.samples(), answer.fit.placement, plan, hypotheses.run());
  }
  stages.end("refinement", scene.to_user(answer.fit.placement.pose));
  std::vector<Instance> instances;
  instances.reserve(copies.size());
  for (const Copy& copy : copies) instances.push_back(as_instance(hypotheses, copy.answer));
  Result result = report(hypotheses, *hand.complete, std::move(answer), std::move(stages));
  hand.solver->report(result);
  restate_proof(scene, result);
  result.ambiguous = result.ambiguous || instances.size() > 1;
  if (result.converged) result.instances = std::move(instances);
  return result;
}

Result conclude(const Hand& hand, const HypothesisSet* other_hand, const Observer& observer,
                Stages stages) {
  HypothesisSet& hypotheses = hand.hypotheses();
  const Scene& scene = hypotheses.scene();
  Minimiser& solver = *hand.solver;
  Answer answer = judge_and_refine(hypotheses, other_hand, solver, stages);
  // A proof may turn up a better pose, which then needs a proof of its own.
  while ((answer.rival = solver.prove(answer.fit)) && is_overturned(hypotheses, answer.ranking))
    answer = judge_and_refine(hypotheses, other_hand, solver, stages);
  if (scene.options().certify) stages.end("splitting", scene.to_user(answer.fit.placement.pose));
  if (observer) observer(hypotheses, &answer);

  answer.other_hand = other_hand;
  std::vector<Instance> instances;
  if (scene.options().instances > 0) instances.push_back(as_instance(hypotheses, answer));
  Result result = report(hypotheses, *hand.complete, std::move(answer), std::move(stages));
  if (result.converged) result.instances = std::move(instances);
  solver.report(result);
  restate_proof(scene, result);
  return result;
}

}  // namespace

Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run, const Observer& observer) {
  Stages stages(run);
  const bool mirrored = guess_mirrors(options);
  const Hand own =
      propose_and_minimise(prepare(source, target, options, mirrored, run), observer, stages);
  if (options.instances > 0) {
    if (std::optional<Result> result = conclude_with_copies(own, observer, stages)) return *result;
  }
  if (!is_other_hand_wanted(own.hypotheses())) return conclude(own, nullptr, observer, stages);

  HypothesisSets sets = prepare(source, target, options, !mirrored, run);
  for (const std::unique_ptr<HypothesisSet>& hypotheses : sets) {
    if (is_sure(hypotheses->scene(), rank(own.hypotheses()).log_odds))
      keep_search_brief(*hypotheses);
  }
  const Hand other = propose_and_minimise(std::move(sets), observer, stages);
  if (is_better_hand(rank(other.hypotheses()), rank(own.hypotheses()))) {
    Result result = conclude(other, &own.hypotheses(), observer, stages);
    if (result.converged || !own.hypotheses().scene().must_stay_if_refused()) return result;
  }
  return conclude(own, &other.hypotheses(), observer, stages);
}

}  // namespace pcl_ia
