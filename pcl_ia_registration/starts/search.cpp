#include <pcl_ia_registration/starts/search.h>

#include <pcl_ia_registration/starts/moment_starts.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// The other minima show what chance reaches on these very clouds. So the leader's confidence
/// rises if it stands alone after a real search, and falls if a rival does nearly as well.
void weigh_against_rivals(std::vector<Candidate>& ranked, bool cut_short) {
  constexpr double kUsualRival = 0.4;  // Of the leader's score.
  constexpr double kFromAloneToTied = 20;
  constexpr std::size_t kRealSearch = 20;
  Evidence& leader = ranked.front().evidence;
  if (leader.is_firm || !(leader.score > 0)) return;
  const double met = ranked.size() > 1 ? ranked[1].evidence.score / leader.score : 0;
  const double to_be_feared = cut_short ? 1 : ranked.size() < kRealSearch ? kUsualRival : 0;
  leader.confidence *= std::pow(kFromAloneToTied, kUsualRival - std::clamp(met, to_be_feared, 1.0));
}

}  // namespace

void Search::orient(bool swapped, const Points& moving, const Points& fixed, double resolution) {
  swapped_ = swapped;
  moving_ = Spread(moving);
  fixed_ = Spread(fixed);
  resolution_ = resolution;
}

void Search::explore() {
  // Even a guess that fits gets a first round of rivals, or a symmetry would go unreported.
  const Pose guess = oriented(scene_.guess());
  std::vector<Start> starts{{guess, false, true}, {guess, true, true}};
  for (const Pose& pose : moment_starts(model(), moving_, fixed_)) starts.push_back({pose, true});
  descend_from(starts);
  report_progress();
  if (!run_.stopped()) propose();
  cut_short_ = run_.stopped();
}

void Search::report_progress() {
  Progress progress;
  progress.stage = "starts";
  progress.transformation =
      scene_.to_user(minima_.empty() ? scene_.guess() : oriented(minima_.front().pose));
  run_.report(std::move(progress));
}

bool Search::goes_on() {
  report_progress();
  return !run_.stopped() && (minima_.empty() || !is_solved());
}

void Search::consider(const Pose& pose) {
  if (minimum_at(oriented(pose)) == minima_.end()) descend_from({{oriented(pose)}});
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
  return pose.is_finite() && volume > kCollapsed && volume < 1 / kCollapsed &&
         scene_.allows(oriented(pose));
}

std::optional<Candidate> Search::minimum_from(const Start& start) const {
  const auto end_of = [&](const Start& from) -> std::optional<Candidate> {
    const Pose pose = descend(from);
    if (!is_usable(pose)) return std::nullopt;
    return Candidate{pose, weigh(pose), from.is_guess};
  };
  std::optional<Candidate> end = end_of(start);
  if (!end || !start.is_guess || end->evidence.free_directions == 0) return end;
  // Along a corridor a descent drifts with the flaws of the normals, and the guess knows better.
  std::optional<Candidate> held =
      end_of({start.pose, start.is_far, true, end->evidence.free_directions});
  return held && kClearlyBetter * held->evidence.score >= end->evidence.score ? held : end;
}

void Search::descend_from(const std::vector<Start>& starts) {
  std::vector<std::optional<Candidate>> ends(starts.size());
  run_.workers().for_each(size_of(starts), [&](int k) { ends[k] = minimum_from(starts[k]); });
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
    const double margin =
        same->from_guess && same->evidence.free_directions > 0 ? kClearlyBetter : 1;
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
  const auto guess =
      std::find_if(list.begin(), list.end(), [](const Candidate& c) { return c.from_guess; });
  if (guess != list.end()) {
    const Evidence& best = list.front().evidence;
    // Overlap that is gained by sliding along a free direction says nothing.
    const bool slides = best.free_directions > 0 &&
                        best.free_directions <= guess->evidence.free_directions &&
                        guess->evidence.is_convincing();
    guess->evidence.is_firm = guess->evidence.is_firm || slides;
    if (slides || kClearlyBetter * guess->evidence.score >= best.score)
      std::rotate(list.begin(), guess, guess + 1);
  }
  weigh_against_rivals(list, cut_short_);
  for (Candidate& candidate : list) candidate.pose = oriented(candidate.pose);
  return list;
}

}  // namespace pcl_ia
