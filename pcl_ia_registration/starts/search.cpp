#include <pcl_ia_registration/starts/search.h>

#include <pcl_ia_registration/starts/moment_starts.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// The other minima show what chance reaches on these very clouds. So the leader's confidence
/// rises if it stands alone after a real search, and falls if a rival does nearly as well.
void weigh_against_rivals(std::vector<Candidate>& ranked) {
  constexpr double kUsualRival = 0.4;  // Of the leader's score.
  constexpr double kFromAloneToTied = 20;
  constexpr std::size_t kRealSearch = 20;
  Evidence& leader = ranked.front().evidence;
  if (leader.is_firm || ranked.size() < 2 || !(leader.score > 0)) return;
  const double rival = std::clamp(ranked[1].evidence.score / leader.score, ranked.size() < kRealSearch ? kUsualRival : 0, 1.0);
  leader.confidence *= std::pow(kFromAloneToTied, kUsualRival - rival);
}

}  // namespace

void Search::orient(bool swapped, const Points& moving, const Points& fixed, double resolution) {
  swapped_ = swapped;
  moving_ = Spread(moving);
  fixed_ = Spread(fixed);
  resolution_ = resolution;
}

void Search::explore() {
  const Pose guess = oriented(scene_.guess());
  descend_from({guess}, Start::near, true);
  if (goes_on()) descend_from({guess}, Start::far, true);
  if (goes_on()) descend_from(moment_starts(model(), moving_, fixed_), Start::far);
  if (goes_on()) propose();
}

bool Search::goes_on() {
  Progress progress;
  progress.stage = "starts";
  progress.transformation = scene_.to_user(minima_.empty() ? scene_.guess() : oriented(minima_.front().pose));
  run_.report(std::move(progress));
  return !run_.stopped() && (minima_.empty() || !is_solved());
}

void Search::consider(const Pose& pose) {
  if (minimum_at(oriented(pose)) == minima_.end()) descend_from({oriented(pose)}, Start::near);
}

Evidence Search::evidence_for(const Pose& pose) const {
  return is_usable(oriented(pose)) ? weigh(oriented(pose)) : Evidence{};
}

bool Search::coincide(const Pose& a, const Pose& b) const {
  return moving_.distance(oriented(a), oriented(b)) <= resolution_;
}

bool Search::is_usable(const Pose& pose) const {
  constexpr double kCollapsed = 1e-9;
  const double volume = std::abs(pose.linear.determinant());
  return pose.is_finite() && volume > kCollapsed && volume < 1 / kCollapsed && scene_.allows(oriented(pose));
}

void Search::descend_from(const std::vector<Pose>& poses, Start start, bool from_guess) {
  std::vector<std::optional<Candidate>> ends(poses.size());
  run_.workers().for_each(size_of(poses), [&](int k) {
    const Pose pose = descend(poses[k], start);
    if (!is_usable(pose)) return;
    ends[k] = Candidate{pose, weigh(pose), from_guess};
  });
  for (const std::optional<Candidate>& end : ends) {
    if (end) record(*end);
  }
}

std::vector<Candidate>::iterator Search::minimum_at(const Pose& pose) {
  return std::find_if(minima_.begin(), minima_.end(), [&](const Candidate& minimum) {
    return moving_.distance(minimum.pose, pose) <= resolution_;
  });
}

void Search::count_arrival(const Pose& pose) {
  const auto same = minimum_at(pose);
  if (same != minima_.end()) ++same->arrivals;
}

void Search::record(const Candidate& candidate) {
  const auto same = minimum_at(candidate.pose);
  if (same == minima_.end()) {
    minima_.push_back(candidate);
  } else {
    // Along a free direction all poses score alike, and the guess's is the one to keep.
    const double margin = same->from_guess && !candidate.from_guess ? kClearlyBetter : 1;
    if (candidate.evidence.score > margin * same->evidence.score) {
      same->pose = candidate.pose;
      same->evidence = candidate.evidence;
    }
    same->from_guess = same->from_guess || candidate.from_guess;
    same->arrivals += candidate.arrivals;
  }
  std::stable_sort(minima_.begin(), minima_.end(), [](const Candidate& a, const Candidate& b) {
    return a.evidence.score > b.evidence.score;
  });
}

std::vector<Candidate> Search::ranked() const {
  if (minima_.empty()) return {Candidate{scene_.guess(), {}, true}};
  std::vector<Candidate> list = minima_;
  const auto guess = std::find_if(list.begin(), list.end(), [](const Candidate& c) { return c.from_guess; });
  if (guess != list.end() && kClearlyBetter * guess->evidence.score >= list.front().evidence.score) {
    std::rotate(list.begin(), guess, guess + 1);
  }
  weigh_against_rivals(list);
  for (Candidate& candidate : list) candidate.pose = oriented(candidate.pose);
  return list;
}

}  // namespace pcl_ia
