#include <pcl_ia_registration/judge/trial.h>

#include <pcl_ia_registration/judge/agenda.h>
#include <pcl_ia_registration/judge/coincidence_evidence.h>
#include <pcl_ia_registration/judge/containment_evidence.h>
#include <pcl_ia_registration/judge/ranking.h>

#include <algorithm>

namespace pcl_ia {
namespace {

bool is_degenerate(const Pose& pose) {
  constexpr double kCollapsed = 1e-9;
  const double volume = std::abs(pose.linear.determinant());
  return !(pose.is_finite() && volume > kCollapsed && volume < 1 / kCollapsed);
}

/// A rough pose after a few cheap steps, scored as the tests would but on a few probes alone.
struct Proposal {
  Pose pose;
  double promise = 0;
};

Proposal try_out(const SurfaceDescent& descent, const Samples& samples, const Pose& rough) {
  constexpr double kDamping = 1e-2;
  constexpr double kNoStiffness = 0.002;
  const PlaneFit fit = descent.approach(rough);
  const Pose pose = fit.step(kDamping);
  if (is_degenerate(pose)) return {pose, 0};
  if (!samples.has_normals()) return {pose, fit.weight()};
  // A shrunken cloud fits anywhere, but covers less.
  const double area = std::min(1.0, square(std::cbrt(pose.linear.determinant())));
  return {pose, area * fit.weight() * std::sqrt(fit.joint_stiffness() + kNoStiffness)};
}

}  // namespace

Trial::Trial(Scene scene, Run& run)
    : scene_(std::move(scene)), run_(run), samples_(scene_, run.workers()) {}

bool Trial::admits(Descent descent) const {
  return descent == Descent::points ? points_.has_value() : surface_.has_value();
}

bool Trial::applies(Test test) const {
  if (test == Test::coincidence) return admits(Descent::points);
  if (test == Test::visibility) return visibility_.has_value();
  return admits(Descent::surface) &&
         (test == Test::shape ? samples_.has_normals() : samples_.is_lopsided());
}

Test Trial::test_of(Descent descent) const {
  if (descent == Descent::points) return Test::coincidence;
  if (visibility_) return Test::visibility;
  return applies(Test::shape) ? Test::shape : Test::containment;
}

void Trial::admit(Descent descent) {
  if (admits(descent)) return;
  Workers& workers = run_.workers();
  if (descent == Descent::points) {
    // Along smooth curves, near misses are no surprise.
    const int dimension = is_smooth(samples_) && scene_.model().traits().planar ? 1 : 2;
    // Dense scans share their points only as copies, and a few show that.
    const bool only_as_copies = are_dense_surfaces(*this) && !scene_.options().custom_model;
    points_.emplace(scene_, dimension, only_as_copies ? 200 : 1000, workers);
  } else {
    surface_.emplace(scene_, samples_, scene_.model());
    if (applies(Test::shape)) {
      shape_.emplace(scene_, samples_, workers);
      visibility_ = VisibilityTest::suiting(scene_, samples_, shape_->whole_views(), workers);
    }
  }
  workers.for_each(size_of(candidates_), [&](int k) { weigh_by(descent, candidates_[k]); });
}

void Trial::weigh_by(Descent descent, Candidate& candidate) const {
  if (!admits(descent)) return;
  if (descent == Descent::points) {
    candidate.by(Test::coincidence) =
        weigh_coincidences(*points_, scene_.whole(), candidate.placement);
    // A scanner's rays meet a corridor in the same pattern wherever along it the scanner stands.
    if (are_dense_surfaces(*this))
      candidate.by(Test::coincidence).free_directions = candidate.by(Test::shape).free_directions;
    return;
  }
  if (applies(Test::shape)) candidate.by(Test::shape) = shape_->weigh(candidate.pose());
  if (visibility_) candidate.by(Test::visibility) = visibility_->weigh(candidate.pose());
  if (applies(Test::containment)) {
    candidate.by(Test::containment) = weigh_containment(scene_, samples_, candidate.pose());
    candidate.by(Test::containment).free_directions = candidate.by(Test::shape).free_directions;
  }
}

std::optional<Candidate> Trial::weigh(const Placement& placement, Descent descent,
                                      Origin origin) const {
  if (is_degenerate(placement.pose) || scene_.share_of_scope(placement.pose) > 1)
    return std::nullopt;
  Candidate candidate{placement, descent, origin};
  candidate.broken_limit = scene_.broken_limit(placement.pose);
  weigh_by(Descent::surface, candidate);
  weigh_by(Descent::points, candidate);
  return candidate;
}

std::optional<Candidate> Trial::minimum_from(const Start& start) const {
  if (start.descent == Descent::points)
    return weigh(points_->descend(start.pose, start.doubt), start.descent, start.origin);
  const auto end_holding = [&](int held) {
    const Pose pose = surface_->descend(start.pose, start.doubt, held);
    return weigh(scene_.options().custom_model ? points_->descend(pose, 0) : Placement{pose},
                 start.descent, start.origin);
  };
  std::optional<Candidate> end = end_holding(0);
  if (!end || start.origin != Origin::guess || end->by(Test::shape).free_directions == 0)
    return end;
  // Along a corridor a descent drifts with the flaws of the normals, and the guess knows better.
  std::optional<Candidate> held = end_holding(end->by(Test::shape).free_directions);
  return held && only_slides(end->by(Test::shape), held->by(Test::shape)) ? held : end;
}

void Trial::descend_from(const std::vector<Start>& starts) {
  std::vector<std::optional<Candidate>> ends(starts.size());
  run_.workers().for_each(size_of(starts), [&](int k) { ends[k] = minimum_from(starts[k]); });
  for (const std::optional<Candidate>& end : ends) {
    if (end) record(*end);
  }
}

void Trial::record_all(const std::vector<Pose>& poses, Origin origin) {
  std::vector<std::optional<Candidate>> weighed(poses.size());
  run_.workers().for_each(size_of(poses),
                          [&](int k) { weighed[k] = weigh({poses[k]}, Descent::surface, origin); });
  for (const std::optional<Candidate>& candidate : weighed) {
    if (candidate) record(*candidate);
  }
  was_searched_ = was_searched_ || !poses.empty();
}

void Trial::follow_best(const std::vector<Pose>& rough, int count, Origin origin) {
  was_searched_ = was_searched_ || !rough.empty();
  std::vector<Proposal> proposals;
  proposals.reserve(rough.size());
  for (const Pose& pose : rough) proposals.push_back({pose, 0});
  const auto sort_by = [&](const auto& attempt) {
    run_.workers().for_ranges(size_of(proposals), 4, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) proposals[k] = attempt(proposals[k].pose);
    });
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
  };
  // Where most of the part must land on the whole, a glance dismisses most of a long list.
  constexpr std::size_t kShortList = 200;
  if (samples_.is_lopsided() && proposals.size() > kShortList) {
    sort_by([&](const Pose& pose) { return Proposal{pose, surface_->glance(pose)}; });
    proposals.resize(std::max<std::size_t>(kShortList / 2, proposals.size() / 5));
  }
  sort_by([&](const Pose& pose) { return try_out(*surface_, samples_, pose); });
  std::vector<Start> fresh;
  std::vector<Pose> repeats;
  for (const Proposal& proposal : proposals) {
    if (proposal.promise <= 0 || size_of(fresh) == count) break;
    const bool known = minimum_at(proposal.pose, Descent::surface) != nullptr ||
                       std::any_of(fresh.begin(), fresh.end(), [&](const Start& start) {
                         return distance(start.pose, proposal.pose) <= resolution(Descent::surface);
                       });
    known ? repeats.push_back(proposal.pose)
          : fresh.push_back({proposal.pose, Descent::surface, origin});
  }
  descend_from(fresh);
  for (const Pose& pose : repeats) {
    if (Candidate* same = minimum_at(pose, Descent::surface)) ++same->arrivals;
  }
}

void Trial::test_scale_limits(const Candidate& candidate) {
  if (!scene_.model().traits().scales || !scene_.model().scales().is_limited()) return;
  Pose pose = candidate.pose();
  if (candidate.descent == Descent::surface) {
    pose = SurfaceDescent(scene_, samples_, scene_.free_model()).descend(pose, 0);
  } else {
    for (const double gate : {1.0, 0.7, 0.5, PointDescent::kGate})
      points_->refit(pose, scene_.free_model(), points_->probes().points(), gate);
  }
  const std::optional<Candidate> free = weigh({pose}, candidate.descent, Origin::search);
  if (free && free->broken_limit != nullptr) candidates_.push_back(*free);
}

double Trial::resolution(Descent descent) const {
  constexpr double kSameSurfaceMinimum = 2;  // In spacings.
  return descent == Descent::points ? scene_.whole().spacing() / 2
                                    : kSameSurfaceMinimum * samples_.whole().spacing();
}

Candidate* Trial::minimum_at(const Pose& pose, Descent descent) {
  const bool allowed = scene_.broken_limit(pose) == nullptr;
  const auto same = std::find_if(candidates_.begin(), candidates_.end(), [&](const Candidate& c) {
    return c.descent == descent && (c.broken_limit == nullptr) == allowed &&
           distance(c.pose(), pose) <= resolution(descent);
  });
  return same == candidates_.end() ? nullptr : &*same;
}

void Trial::record(const Candidate& candidate) {
  Candidate* const same = minimum_at(candidate.pose(), candidate.descent);
  if (same == nullptr) return candidates_.push_back(candidate);
  const Evidence& standing = same->by(test_of(candidate.descent));
  const Evidence& offered = candidate.by(test_of(candidate.descent));
  // Along a free direction all poses score alike, and the guess's is the one to keep.
  const bool is_held = same->origin == Origin::guess && standing.free_directions > 0;
  if (is_held ? is_clearly_better(offered, standing) : offered.score > standing.score) {
    same->placement = candidate.placement;
    same->evidence = candidate.evidence;
  }
  same->origin = std::min(same->origin, candidate.origin);
  same->arrivals += candidate.arrivals;
}

}  // namespace pcl_ia
