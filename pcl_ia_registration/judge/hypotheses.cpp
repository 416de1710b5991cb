#include <pcl_ia_registration/judge/hypotheses.h>

#include <pcl_ia_registration/judge/point_evidence.h>
#include <pcl_ia_registration/judge/visibility_evidence.h>

namespace pcl_ia {

HypothesisSet::HypothesisSet(Scene scene, Run& run)
    : scene_(std::move(scene)), run_(run), samples_(scene_, run.workers()) {}

bool HypothesisSet::admits(Descent descent) const {
  return descent == Descent::points ? points_ || pairs_ : surface_.has_value();
}

void HypothesisSet::admit(Descent descent) {
  if (admits(descent)) return;
  Workers& workers = run_.workers();
  if (descent == Descent::points) {
    // Along smooth curves, near misses are no surprise.
    const int chance_dimension = samples_.is_smooth() && is_planar() ? 1 : 2;
    if (scene_.options().pairs) {
      pairs_.emplace(scene_, chance_dimension, workers);
    } else {
      points_.emplace(scene_, chance_dimension,
                      are_dense_surfaces() && !scene_.options().custom_model, workers);
    }
  } else {
    surface_.emplace(scene_, samples_, scene_.model());
    if (samples_.has_normals()) {
      surface_evidence_.emplace(scene_, samples_, workers);
      model_in_scene_ =
          as_model_in_scene(scene_, samples_, surface_evidence_->whole_views(), workers);
      if (model_in_scene_)
        model_in_scene_->free_directions = free_directions_of_part(scene_, samples_);
    }
  }
  workers.for_each(size_of(candidates_), [&](int k) { measure(descent, candidates_[k]); });
}

void HypothesisSet::measure(Descent descent, Candidate& candidate) const {
  if (!admits(descent)) return;
  Evidence& evidence = candidate.evidence;
  if (descent == Descent::points && pairs_) {
    measure_consensus(scene_, *pairs_, candidate.pose(), admits(Descent::surface), evidence);
  } else if (descent == Descent::points) {
    measure_coincidences(*points_, scene_.whole(), candidate.placement, evidence);
  } else {
    measure_proximity(scene_, samples_, candidate.pose(), evidence);
    if (model_in_scene_) {
      measure_visibility(scene_, samples_, *model_in_scene_, candidate.pose(), evidence);
    } else if (surface_evidence_) {
      surface_evidence_->measure(candidate.pose(), evidence);
    }
  }
  candidate.log_odds = log_odds_of(evidence, is_planar());
}

std::optional<Candidate> HypothesisSet::evaluate(const Placement& placement, Descent descent,
                                                 Origin origin) const {
  if (placement.pose.is_degenerate() || scene_.share_of_scope(placement.pose) > 1 ||
      is_out_of_reach(placement.pose))
    return std::nullopt;
  Candidate candidate{placement, descent, origin};
  candidate.broken_limit = scene_.broken_limit(placement.pose);
  // The guess is one hypothesis and a search tries thousands, the more the larger the whole. So
  // the same fit is less likely to be chance near the guess.
  const double travel = std::min(1.0, travel_of(placement.pose));
  candidate.evidence[Measure::nearness] = -log_share(travel);
  candidate.evidence[Measure::places] = travel * std::log(std::max(1.0, scene_.size_ratio()));
  measure(Descent::surface, candidate);
  measure(Descent::points, candidate);
  return candidate;
}

double HypothesisSet::resolution(Descent descent) const {
  // Given pairs may be off by far more than the spacing.
  const double of_pairs = pairs_ ? samples_.spread().radius() / 30 : 0;
  return descent == Descent::points ? std::max(scene_.whole().spacing() / 2, of_pairs)
                                    : 2 * samples_.whole().spacing();
}

// Surfaces have the last word, unless they leave the pose to the pairs.
std::optional<Candidate> HypothesisSet::minimum_of_pairs(const Start& start) const {
  const Pose pose = pairs_->descend(start.pose, scene_.model());
  if (!admits(Descent::surface) || pose.is_degenerate())
    return evaluate({pose}, Descent::points, start.origin);
  const double error = std::min(pairs_->consensus_at(pose).gate, samples_.spread().radius() / 4);
  std::optional<Candidate> end =
      evaluate({surface_->descend(pose, error)}, Descent::surface, start.origin);
  return end && end->evidence.free_directions() == 0
             ? end
             : evaluate({pose}, Descent::points, start.origin);
}

std::optional<Candidate> HypothesisSet::minimum_from(const Start& start) const {
  if (pairs_) return minimum_of_pairs(start);
  if (start.descent == Descent::points)
    return evaluate(points_->descend(start.pose, start.initial_error), start.descent, start.origin);
  const auto end_holding = [&](int held) {
    const Pose pose = surface_->descend(start.pose, start.initial_error, held);
    return evaluate(scene_.options().custom_model ? points_->descend(pose, 0) : Placement{pose},
                    start.descent, start.origin);
  };
  std::optional<Candidate> end = end_holding(0);
  if (!end || start.origin != Origin::guess || end->evidence.free_directions() == 0) return end;
  // Along a corridor a descent drifts with the flaws of the normals, and the guess knows better.
  std::optional<Candidate> held = end_holding(end->evidence.free_directions());
  return held && end->only_slides_from(*held, are_dense_surfaces()) ? held : end;
}

void HypothesisSet::descend_from(const std::vector<Start>& starts) {
  std::vector<std::optional<Candidate>> ends(starts.size());
  run_.workers().for_each(size_of(starts), [&](int k) { ends[k] = minimum_from(starts[k]); });
  for (const std::optional<Candidate>& end : ends) {
    if (end) record(*end);
  }
}

Candidate* HypothesisSet::minimum_at(const Pose& pose, Descent descent) {
  const char* const limit = scene_.broken_limit(pose);
  const auto same = std::find_if(candidates_.begin(), candidates_.end(), [&](const Candidate& c) {
    return c.descent == descent && (c.broken_limit == nullptr) == (limit == nullptr) &&
           distance(c.pose(), pose) <= resolution(descent);
  });
  return same == candidates_.end() ? nullptr : &*same;
}

void HypothesisSet::record(const Candidate& candidate) {
  Candidate* const same = minimum_at(candidate.pose(), candidate.descent);
  if (same == nullptr) return candidates_.push_back(candidate);
  // Along a free direction all poses fit alike, and the guess's is the one to keep.
  const bool is_held = same->origin == Origin::guess && same->evidence.free_directions() > 0;
  if (candidate.support() > same->support() + (is_held ? kClearlyBetter : 0)) {
    same->placement = candidate.placement;
    same->evidence = candidate.evidence;
    same->log_odds = candidate.log_odds;
  }
  same->origin = std::min(same->origin, candidate.origin);
  same->arrivals += candidate.arrivals;
}

}  // namespace pcl_ia
