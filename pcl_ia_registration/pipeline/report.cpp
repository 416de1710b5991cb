#include <pcl_ia_registration/pipeline/report.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/refine/deviations.h>

#include <algorithm>
#include <set>
#include <utility>

namespace pcl_ia {
namespace {

bool is_tied_with_other_hand(const Answer& answer) {
  return answer.other_hand != nullptr && answer.ranking.winner().is_supported() &&
         answer.ranking.evidence[Measure::mirror_lead] > -kClearlyBetter;
}

std::vector<RunnerUp> runners_up_of(const HypothesisSet& hypotheses, const Answer& answer) {
  constexpr std::size_t kMostRunnersUp = 4;
  constexpr double kScoreOfATie = 0.8;
  const Ranking& ranking = answer.ranking;
  std::vector<RunnerUp> list;
  const auto add = [&](const Candidate& rival, const Scene& scene) {
    const double lead = (ranking.winner().support() - rival.support()) / kClearlyBetter;
    list.push_back({scene.to_user(rival.pose()),
                    ranking.winner().is_supported() ? std::pow(kScoreOfATie, lead) : 1});
  };
  if (answer.rival) {
    add(hypotheses.evaluate({*answer.rival}, Descent::surface, Origin::solver)
            .value_or(Candidate{{*answer.rival}}),
        hypotheses.scene());
  }
  if (is_tied_with_other_hand(answer))
    add(rank(*answer.other_hand).winner(), answer.other_hand->scene());
  for (const Candidate& copy : ranking.copies) {
    if (list.size() < kMostRunnersUp) add(copy, hypotheses.scene());
  }
  for (auto other = ranking.order.begin() + 1; other != ranking.order.end(); ++other) {
    const bool is_listed =
        answer.rival && coincide(hypotheses, ranking, *answer.rival, other->pose());
    if (other->is_supported() && !is_listed && list.size() < kMostRunnersUp)
      add(*other, hypotheses.scene());
  }
  return list;
}

double rmse_of(const std::vector<Match>& matches) {
  double sum = 0;
  for (const Match& match : matches) sum += match.squared_distance;
  return matches.empty() ? 0 : std::sqrt(sum / size_of(matches));
}

void report_noise(const Scene& scene, const Noise& noise, Result& result) {
  const auto roughness = [&](const Cloud& cloud) {
    return &cloud == meshed_cloud(scene) ? 0 : cloud.roughness() + scene.exact_distance();
  };
  const double stated = scene.options().noise;
  result.noise = stated > 0 ? stated : noise.deviation * scene.target().unit();
  const double both = std::hypot(roughness(scene.source()), roughness(scene.target()));
  result.source_noise = result.noise * roughness(scene.source()) / both;
  result.target_noise = result.noise * roughness(scene.target()) / both;
}

/// Samples need not fit exactly, even if the clouds do, which the final matches then show.
void restate_exact_copy(const Scene& scene, Result& result) {
  const Options& options = scene.options();
  if (!options.certify || options.within > 0 || options.pairs || scene.is_small() ||
      !result.converged)
    return;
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

void Stages::begin(const char* name, const Transform& answer) {
  Progress progress = run_.last_report();
  progress.stage = name;
  progress.transformation = answer;
  run_.report(std::move(progress));
}

void Stages::end(const char* name, const Transform& answer) {
  const double before = std::exchange(ended_, run_.seconds());
  auto stage =
      std::find_if(list_.begin(), list_.end(), [&](const Stage& s) { return s.name == name; });
  if (stage == list_.end()) stage = list_.insert(stage, {name});
  stage->seconds += ended_ - before;
  stage->transformation = answer;
}

Instance as_instance(const HypothesisSet& hypotheses, const Answer& answer) {
  const Scene& scene = hypotheses.scene();
  const Verdict verdict = verdict_on(hypotheses, answer.ranking, answer.fit);
  const Pose& pose = answer.fit.placement.pose;
  double share = hypotheses.model_in_scene() ? 0 : share_on_whole(hypotheses, pose);
  if (const std::optional<ModelInScene>& setting = hypotheses.model_in_scene()) {
    for (const View& view : setting->views)
      share = std::max(share, share_seen(view, hypotheses.samples().fine_columns(), pose));
  }
  return {scene.to_user(pose), verdict.confidence,          share,
          verdict.ambiguous,   rmse_of(answer.fit.matches), answer.fit.information};
}

Result report(const HypothesisSet& hypotheses, const HypothesisSet& complete, Answer answer,
              Stages stages) {
  const Scene& scene = hypotheses.scene();
  FinalFit& fit = answer.fit;
  const Verdict verdict = verdict_on(hypotheses, answer.ranking, fit);
  Result result;
  result.transformation = scene.to_user(fit.placement.pose);
  result.mirrored = result.transformation.topLeftCorner<3, 3>().determinant() < 0;
  result.converged = verdict.refusal.empty();
  result.confidence = verdict.confidence;
  result.message = verdict.refusal;
  result.ambiguous = verdict.ambiguous || answer.rival.has_value() ||
                     is_tied_with_other_hand(answer) || !answer.ranking.copies.empty();
  result.free_directions = fit.free_directions;
  result.runners_up = runners_up_of(hypotheses, answer);
  result.overlap = fit.overlap;
  result.rmse = rmse_of(fit.matches);
  result.matches = std::move(fit.matches);
  result.used_colours = answer.used_colours;
  result.iterations = fit.iterations;
  result.information = fit.information;
  report_noise(scene, fit.noise, result);
  if (scene.options().distances) {
    const Scene& given = complete.scene();
    if (&complete != &hypotheses) fit.placement = {given.from_user(result.transformation)};
    measure_deviations(given, complete.samples(), fit, hypotheses.run().workers(), result);
  }
  for (const double parameter : fit.placement.parameters)
    result.parameters.push_back(scene.target().unit() * parameter);
  result.stages = std::move(stages).list();
  return result;
}

void restate_proof(const Scene& scene, Result& result) {
  if (scene.is_swapped()) std::swap(result.problem.source_size, result.problem.target_size);
  result.problem.within = scene.options().within;
  restate_exact_copy(scene, result);
  // A few points of unrelated clouds may coincide exactly, which is optimal and means nothing.
  result.certified = result.certified && (result.converged || scene.options().certify);
  if (scene.is_flattened() && result.stop_reason != StopReason::exact_fit) {
    result.lower_bound = 0;  // It holds for one side of the plane only.
    result.certified = false;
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
    case StopReason::rival_found:
      return "rival_found";
  }
  return "unknown";
}

}  // namespace pcl_ia
