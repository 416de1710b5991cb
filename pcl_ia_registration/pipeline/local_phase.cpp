#include <pcl_ia_registration/pipeline/local_phase.h>

#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {

LocalPhase::LocalPhase(const Points& source, const Points& target, const MotionModel& model,
                       bool share_points, const PointDescent* pairs, Workers& workers,
                       Follow follow)
    : source_(source),
      target_(target),
      model_(model),
      share_points_(share_points),
      pairs_(pairs),
      workers_(workers),
      follow_(std::move(follow)),
      spread_(source) {}

// A vertex's own fit is often flattened or mirrored. The other variants keep the sets about equally
// large, and differ by the handful of its matches that they fit.
Pose LocalPhase::start_at(const Matching& vertex, int variant, std::uint64_t key) const {
  constexpr double kLogRatios = 0.6;
  if (variant == 0) return model_.fit(Moments(source_, target_, vertex));
  Moments moments;
  key = scramble(key);
  for (int k = 0; k < model_.traits().minimal_matches + 1; ++k) {
    const Pair& pair = vertex[scramble(key++) % vertex.size()];
    moments.add(source_[pair.source], target_[pair.target]);
  }
  return coarse_ ? coarse_->even_fit(moments, std::exp(kLogRatios * (unit_noise(key) - 0.5)))
                 : model_.fit(moments);
}

ScoredPose LocalPhase::descend(const Pose& start, int variant) const {
  // A wide gate reaches further, but lets a crowd of outliers draw the source away.
  if (pairs_ == nullptr) return coarse_->descend(start, variant % 2 == 0 ? 0.7 : 0.35);
  const Placement end = pairs_->descend(start, 0, model_);
  return {end.pose, pairs_->consensus_at(end).surprise};
}

bool LocalPhase::enter(const ScoredPose& end) {
  constexpr std::size_t kKept = 12;
  constexpr double kSame = 0.05;  // In radii of the moved source.
  constexpr double kClearGain = 1.05;
  if (!(end.score > (best_.size() < kKept ? 0 : best_.back().score))) return false;
  const double radius = spread_.distance(end.pose, {Matrix3::Zero(), end.pose(spread_.mean)});
  const auto same = std::find_if(best_.begin(), best_.end(), [&](const ScoredPose& known) {
    return spread_.distance(known.pose, end.pose) < kSame * radius;
  });
  if (same != best_.end()) {
    if (end.score < kClearGain * same->score) return false;
    best_.erase(same);
  }
  best_.insert(std::find_if(best_.begin(), best_.end(),
                            [&](const ScoredPose& known) { return known.score < end.score; }),
               end);
  best_.resize(std::min(best_.size(), kKept));
  return true;
}

bool LocalPhase::visit(const std::vector<Minimum>& vertices) {
  constexpr std::size_t kRecent = 64;
  if (vertices.empty()) return true;
  if (!coarse_ && pairs_ == nullptr) coarse_.emplace(source_, target_, model_, share_points_);
  std::vector<Pose> starts(kStartsAVertex * vertices.size());
  std::vector<ScoredPose> ends(starts.size());
  workers_.for_each(size_of(starts), [&](int k) {
    starts[k] = start_at(vertices[k / kStartsAVertex].matching, k % kStartsAVertex, descents_ + k);
    ends[k] = descend(starts[k], k % kStartsAVertex);
  });
  descents_ += starts.size();
  for (int k = 0; k < size_of(starts); k += kStartsAVertex) recent_.push_back(starts[k]);
  while (recent_.size() > kRecent) recent_.pop_front();
  const ScoredPose& best =
      *std::max_element(ends.begin(), ends.end(),
                        [](const ScoredPose& a, const ScoredPose& b) { return a.score < b.score; });
  return !enter(best) || follow_(best.pose);
}

}  // namespace pcl_ia
