#include <pcl_ia_registration/judge/reading.h>

#include <pcl_ia_registration/judge/measurements.h>

#include <algorithm>

namespace pcl_ia {

Reading::Reading(Scene scene, const Planner& plan_for, Run& run)
    : scene_(std::move(scene)),
      run_(run),
      samples_(scene_, run.workers()),
      plan_(plan_for(scene_, samples_)) {}

bool Reading::admits(Descent descent) const {
  return descent == Descent::points ? points_.has_value() : surface_.has_value();
}

void Reading::admit(Descent descent) {
  Workers& workers = run_.workers();
  if (descent == Descent::points) {
    const InterruptionScope to_the_end;  // A custom model's poses have no parameters without it.
    // Along smooth curves, near misses are no surprise.
    const int chance_dimension = samples_.is_smooth() && scene_.is_planar() ? 1 : 2;
    points_.emplace(scene_, chance_dimension, are_dense_surfaces() && !scene_.custom_model(),
                    workers);
    return;
  }
  if (samples_.has_normals()) {
    surface_evidence_.emplace(scene_, samples_, workers);
    model_in_scene_ =
        as_model_in_scene(scene_, samples_, surface_evidence_->whole_views(), workers);
  }
  if (model_in_scene_) model_in_scene_->free_directions = free_directions_of_part(scene_, samples_);
  surface_.emplace(scene_, samples_, scene_.model());  // Last, in case the above is interrupted.
}

const std::shared_ptr<const Silhouette>& Reading::silhouette() const {
  constexpr double kMostUnequal = 2;
  return silhouette_.get([&] {
    return samples_.has_normals() && scene_.size_ratio() < kMostUnequal
               ? Silhouette::of(scene_.target(), scene_.sensor_of(scene_.target()))
               : nullptr;
  });
}

double Reading::resolution(Descent descent) const {
  // Given pairs may be off by far more than the spacing.
  const double of_pairs = scene_.pairs() ? samples_.spread().radius() / 30 : 0;
  return descent == Descent::points ? std::max(scene_.whole().spacing() / 2, of_pairs)
                                    : 2 * samples_.whole().spacing();
}

/// Points are paired where they explain the pose, or where there is nothing else to go by.
Descent Reading::explaining(const Candidate& candidate) const {
  // A run that is cut short may have admitted neither, and only a fit to points needs its descent.
  if (!admits(Descent::points)) return Descent::surface;
  if (!admits(Descent::surface)) return Descent::points;
  if (scene_.pairs()) return candidate.descent;
  return log_odds_of(OddsTerm::points, candidate.evidence) >= 0 ? Descent::points
                                                                : Descent::surface;
}

// A sensor's rays meet a plain surface in the same pattern wherever along it the sensor stands, and
// the pattern repeats. So points that coincide there prove nothing, unless all do.
void Reading::discount_shared_rays(Candidate& candidate) const {
  constexpr double kNearlyAll = 0.97;
  Evidence& evidence = candidate.evidence;
  if (!surface_evidence_ || scene_.pairs() || evidence.free_directions() == 0 ||
      evidence[Measure::matched_share] > std::log(kNearlyAll))
    return;
  const std::optional<double> baseline = surface_evidence_->baseline_at(candidate.pose());
  if (!baseline) return;
  evidence[Measure::coincidence] = evidence[Measure::matched_share] = kUnmeasured;
  if (*baseline < resolution(Descent::surface))
    evidence[Measure::proximity] = evidence[Measure::contrast] = kUnmeasured;
}

void Reading::measure(Descent descent, Candidate& candidate) const {
  Evidence& evidence = candidate.evidence;
  const Pose& pose = candidate.pose();
  const bool is_measurable =
      admits(descent) && candidate.origin != Origin::unmoved && scene_.is_in_scope(pose);
  if (is_measurable && descent == Descent::surface) {
    measure_proximity(scene_, samples_, pose, evidence);
    if (model_in_scene_) {
      measure_visibility(scene_, samples_, *model_in_scene_, pose, evidence);
    } else if (surface_evidence_) {
      surface_evidence_->measure(pose, evidence);
    }
  } else if (is_measurable) {
    measure_consensus(scene_, *points_, candidate.placement, admits(Descent::surface), evidence);
  }
  discount_shared_rays(candidate);
  // A custom model need not hold the guess, and takes its nearest member.
  if (candidate.origin == Origin::unmoved && points_)
    candidate.placement = points_->queries().adopt(scene_.guess());
  evidence.is_dense = are_dense_surfaces();
  candidate.log_odds = log_odds_of(evidence);
  candidate.explained_by = explaining(candidate);
}

Candidate Reading::unmeasured(const Placement& placement, Descent descent, Origin origin) const {
  const Interpretation& way = plan_.interpretation;
  Candidate candidate{placement, this, descent, descent, origin};
  candidate.mirrored = way.mirrored;
  candidate.of_outlines = way.outlines;
  candidate.evidence.is_planar = scene_.is_planar();
  if (way.holds_guess) {
    candidate.distance_from_guess =
        distance(placement.pose, scene_.guess()) / samples_.spread().radius();
  }
  if (origin == Origin::unmoved || placement.pose.is_degenerate()) return candidate;
  candidate.broken_limit = candidate.distance_from_guess > plan_.promises.reach
                               ? "the search near the guess"
                               : scene_.broken_limit(placement.pose);
  set_prior(plan_.rules.has_guess, candidate);
  return candidate;
}

// A guess is one hypothesis and a search tries thousands, the more the larger the whole. So the
// same fit is less likely to be chance near a guess.
void Reading::set_prior(bool has_guess, Candidate& candidate) const {
  const double far = has_guess ? std::min(1.0, candidate.distance_from_guess) : 1;
  candidate.evidence[Measure::nearness] = -log_share(far);
  candidate.evidence[Measure::places] = far * std::log(std::max(1.0, scene_.size_ratio()));
  if (candidate.is_supported()) candidate.log_odds = log_odds_of(candidate.evidence);
}

Candidate Reading::evaluate(const Placement& placement, Descent descent, Origin origin) const {
  Candidate candidate = unmeasured(placement, descent, origin);
  measure(Descent::surface, candidate);
  measure(Descent::points, candidate);
  return candidate;
}

Candidate Reading::minimum_from(const Start& start) const {
  const auto by_points = [&](const Pose& pose, double initial_error) {
    return points_->descend(pose, initial_error, scene_.model());
  };
  if (start.descent == Descent::surface && !scene_.pairs()) {
    const Pose pose = surface_->descend(start.pose, start.initial_error);
    return evaluate(scene_.custom_model() ? by_points(pose, 0) : Placement{pose}, start.descent,
                    start.origin);
  }
  const Placement end = by_points(start.pose, start.initial_error);
  // After given pairs, surfaces have the last word, unless they leave a direction free.
  if (scene_.pairs() && admits(Descent::surface) && !end.pose.is_degenerate()) {
    const double error = std::min(points_->consensus_at(end).gate, samples_.spread().radius() / 4);
    Candidate near = evaluate({surface_->descend(end.pose, error)}, Descent::surface, start.origin);
    if (near.is_supported() && near.evidence.free_directions() == 0) return near;
  }
  return evaluate(end, Descent::points, start.origin);
}

Candidate Reading::after_fit(const Candidate& before, const FinalFit& fit) const {
  Candidate after = before;
  // Along a weak direction the fit may have gone to another place, which must bear itself out.
  const bool may_have_slid = before.evidence.free_directions() > 0;
  const Candidate there = may_have_slid ? evaluate(fit.placement, before.descent, before.origin)
                                        : unmeasured(fit.placement, before.descent, before.origin);
  after.placement = fit.placement;
  after.distance_from_guess = there.distance_from_guess;
  after.broken_limit = there.broken_limit;
  if (may_have_slid) {
    after.evidence = there.evidence;
    for (const Measure kept : {Measure::nearness, Measure::places, Measure::likelihood_ratio})
      after.evidence[kept] = before.evidence[kept];
    after.log_odds = log_odds_of(after.evidence);
  }
  after.veto = scene_.degeneracy();
  if (!after.veto.empty()) after.log_odds = kNoSupport;
  if (after.veto.empty() && fit.starved != nullptr) after.veto = fit.starved;
  if (!(fit.inlier_share > 0)) return after;

  Evidence& evidence = after.evidence;
  const double spacing = samples_.whole().spacing();
  evidence[Measure::fit_inliers] = log_share(fit.inlier_share);
  if (scene_.stated_noise() > 0) return after;  // Such a noise says nothing of the fit.
  evidence[Measure::fit_noise] = log_share(fit.noise.deviation / spacing);
  evidence[Measure::fit_excess] =
      evidence[Measure::fit_noise] - log_share(scene_.noise() / spacing);
  evidence[Measure::fit_conflict] = std::log(std::exp(evidence[Measure::past_outline]) +
                                             std::exp(evidence[Measure::model_free_space])) -
                                    evidence[Measure::fit_noise];
  return after;
}

}  // namespace pcl_ia
