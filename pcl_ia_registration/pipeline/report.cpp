#include <pcl_ia_registration/pipeline/report.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/refine/deviations.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {
namespace {

bool is_tied_with_mirror_image(const Decision& decision) {
  return decision.winner.reading->plan().rules.allows_mirror && decision.winner.is_supported() &&
         decision.mirror_image != nullptr &&
         decision.winner.evidence[Measure::mirror_lead] > -kClearlyBetter;
}

bool is_ambiguous(const Answer& answer) {
  return answer.decision.is_tied || answer.fit.is_tied || answer.fit.free_directions > 0;
}

std::vector<RunnerUp> runners_up_of(const Answer& answer,
                                    const std::optional<Candidate>& refutation) {
  constexpr std::size_t kMostRunnersUp = 4;
  constexpr double kScoreOfATie = 0.8;
  const Decision& decision = answer.decision;
  const Candidate& winner = decision.winner;
  std::vector<const Candidate*> others;
  if (refutation) others.push_back(&*refutation);
  if (is_tied_with_mirror_image(decision)) others.push_back(decision.mirror_image);
  others.insert(others.end(), decision.copies.begin(), decision.copies.end());
  for (const Candidate* const rival : decision.rivals) {
    if (!refutation || relation_of(*refutation, *rival) != Relation::same) others.push_back(rival);
  }
  others.resize(std::min(others.size(), kMostRunnersUp));
  std::vector<RunnerUp> list;
  for (const Candidate* const other : others) {
    const double lead = (winner.support() - other->support()) / kClearlyBetter;
    list.push_back({other->reading->scene().to_user(other->pose()),
                    winner.is_supported() ? std::pow(kScoreOfATie, lead) : 1});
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
  const double stated = scene.stated_noise();
  result.noise = stated > 0 ? stated : noise.deviation * scene.target().unit();
  const double both = std::hypot(roughness(scene.source()), roughness(scene.target()));
  result.source_noise = result.noise * roughness(scene.source()) / both;
  result.target_noise = result.noise * roughness(scene.target()) / both;
}

Instance as_instance(const Answer& answer) {
  const Reading& reading = *answer.decision.winner.reading;
  const Pose& pose = answer.fit.placement.pose;
  double share = reading.model_in_scene() ? 0 : share_on_whole(reading, pose);
  if (const std::optional<ModelInScene>& setting = reading.model_in_scene()) {
    for (const View& view : setting->views)
      share = std::max(share, share_seen(view, reading.samples().fine_columns(), pose));
  }
  return {reading.scene().to_user(pose), answer.decision.confidence,  share,
          is_ambiguous(answer),          rmse_of(answer.fit.matches), answer.fit.information};
}

/// They are from all points of the clouds, even if the outlines gave the pose.
void report_distances(const Pool& pool, const Answer& answer, Result& result) {
  const Reading* reading = answer.decision.winner.reading;
  FinalFit fit = answer.fit;
  if (reading->plan().interpretation.outlines) {
    const Interpretation& way = reading->plan().interpretation;
    for (const Candidate& other : pool.candidates()) {
      const Interpretation& own = other.reading->plan().interpretation;
      if (!own.outlines && own.source.frame == way.source.frame) reading = other.reading;
    }
    fit.placement = {reading->scene().from_user(result.transformation)};
  }
  measure_deviations(reading->scene(), reading->samples(), fit, reading->run().workers(), result);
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

Result report(const Pool& pool, const Answer& answer, const std::optional<Candidate>& refutation,
              const std::vector<Answer>& copies) {
  const Decision& decision = answer.decision;
  const Scene& scene = decision.winner.reading->scene();
  const FinalFit& fit = answer.fit;
  Result result;
  result.fitted_transformation = result.transformation = scene.to_user(fit.placement.pose);
  result.mirrored = result.transformation.topLeftCorner<3, 3>().determinant() < 0;
  result.converged = answer.converges();
  result.confidence = decision.confidence;
  result.ambiguous = is_ambiguous(answer) || refutation || is_tied_with_mirror_image(decision) ||
                     !decision.copies.empty() || copies.size() > 1;
  result.free_directions = fit.free_directions;
  result.runners_up = runners_up_of(answer, refutation);
  result.overlap = fit.overlap;
  result.rmse = rmse_of(fit.matches);
  result.matches = fit.matches;
  result.used_colours = answer.used_colours;
  result.iterations = fit.iterations;
  result.information = fit.information;
  result.surface_rmse = scene.target().unit() * fit.surface_rmse;
  result.uncertainty = scene.target().unit() * fit.uncertainty;
  report_noise(scene, fit.noise, result);
  if (pool.plan().reports_distances) report_distances(pool, answer, result);
  for (const double parameter : fit.placement.parameters)
    result.parameters.push_back(scene.target().unit() * parameter);

  if (!result.converged || pool.plan().search.copies == 0) return result;
  result.instances = {as_instance(answer)};
  for (const Answer& copy : copies) {
    if (result.instances.size() < pool.plan().search.copies &&
        !exclude(decision.winner, copy.decision.winner))
      result.instances.push_back(as_instance(copy));
  }
  return result;
}

}  // namespace pcl_ia
