#include <pcl_ia_registration/pipeline/alignment.h>

#include <pcl_ia_registration/pipeline/colour_stage.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/prepare.h>
#include <pcl_ia_registration/starts/starts.h>

namespace pcl_ia {
namespace {

/// Returns the trial whose winner is the most convincing.
std::unique_ptr<Trial> propose_for(Trials trials) {
  std::unique_ptr<Trial> best;
  const auto hear = [&](std::unique_ptr<Trial> trial) {
    propose(*trial);
    if (!best || supersedes(rank(*trial), rank(*best))) best = std::move(trial);
  };
  for (std::unique_ptr<Trial>& trial : trials) hear(std::move(trial));
  for (const double scale : scales_of_a_piece(*best)) {
    if (!rank(*best).convinces() && !best->run().stopped()) hear(at_scale(*best, scale));
  }
  if (const std::optional<double> scale = scale_at_the_edge(*best)) hear(at_scale(*best, *scale));
  return best;
}

Answer judge_and_refine(Trial& trial, Minimiser& solver, Stages& stages) {
  const Scene& scene = trial.scene();
  Ranking ranking = rank(trial);
  FitPlan plan = plan_for(trial, ranking);
  solver.settle(ranking, plan);
  const bool used_colours = consult_colours(trial, ranking, plan);
  stages.end("ranking", scene.to_user(ranking.winner().pose()));

  stages.begin("refinement", scene.to_user(ranking.winner().pose()));
  FinalFit fit = fit_finally(scene, trial.samples(), ranking.winner().placement, plan, trial.run());
  stages.end("refinement", scene.to_user(fit.placement.pose));
  follow(trial, fit, ranking);
  return {std::move(ranking), std::move(fit), used_colours};
}

}  // namespace

Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run) {
  Stages stages(run);
  Trials trials = prepare(source, target, options, run);
  stages.end("prepare", trials.front()->scene().to_user(trials.front()->scene().guess()));

  const std::unique_ptr<Trial> chosen = propose_for(std::move(trials));
  Trial& trial = *chosen;
  const Scene& scene = trial.scene();
  if (options.solver == Solver::standard)
    stages.end("starts", scene.to_user(rank(trial).winner().pose()));

  const std::unique_ptr<Minimiser> solver = make_minimiser(trial);
  solver->minimise(stages);

  Answer answer = judge_and_refine(trial, *solver, stages);
  // A proof may turn up a better pose, which then needs a proof of its own.
  while ((answer.rival = solver->prove(answer.fit)) && is_overturned(trial, answer.ranking))
    answer = judge_and_refine(trial, *solver, stages);
  if (options.certify) stages.end("splitting", scene.to_user(answer.fit.placement.pose));

  Result result = report(trial, std::move(answer), std::move(stages));
  solver->report(result);
  restate_proof(scene, result);
  return result;
}

}  // namespace pcl_ia
