#include <pcl_ia_registration/refine/point_evidence.h>

#include <algorithm>
#include <unordered_set>

namespace pcl_ia {
namespace {

struct Coincidence {
  double chance;
  double distance;
  Pair pair;
};

/// Chernoff's bound on -log P(at least `hits` of `trials`), each with this chance.
double surprise(double hits, double trials, double chance) {
  if (hits <= trials * chance) return 0;
  const double misses = trials - hits;
  return hits * std::log(hits / (trials * chance)) +
         (misses > 0 ? misses * std::log(misses / (trials * (1 - chance))) : 0);
}

}  // namespace

PointJudge::PointJudge(const Points& target, const KdTree& tree, double absorbed,
                       int chance_dimension)
    : target_(target),
      tree_(tree),
      absorbed_(absorbed),
      chance_dimension_(chance_dimension),
      neighbours_(std::min(3, size_of(target) - 1)) {
  KdTree::Neighbours found;
  for (const Vector3& point : target) {
    tree.find(point, neighbours_ + 1, found);
    room_.push_back(std::sqrt(found.squared_distances.back()));
  }
}

PointJudge::Verdict PointJudge::weigh(const Points& moved) const {
  // In rooms. Nearer than this is rounding, and must not make one exact fit beat another.
  constexpr double kExact = 1e-4;
  // Over all poses that the model could have tried, chance does as well once in e^5 times.
  constexpr double kMargin = 5;
  std::vector<Coincidence> close;
  for (int i = 0; i < size_of(moved); ++i) {
    const int j = tree_.nearest(moved[i]);
    const double distance = j < 0 ? kInfinity : (moved[i] - target_[j]).norm();
    if (j < 0 || distance >= room_[j]) continue;
    // The expected number of target points within that distance of a random spot.
    const double ratio = std::max(distance / room_[j], kExact);
    close.push_back(
        {neighbours_ * (chance_dimension_ == 1 ? ratio : square(ratio)), distance, {i, j}});
  }
  std::stable_sort(close.begin(), close.end(),
                   [](const Coincidence& a, const Coincidence& b) { return a.chance < b.chance; });

  const int smaller = std::min(size_of(moved), size_of(target_));
  const double trials = std::max(size_of(close), smaller) - absorbed_;
  Verdict verdict;
  std::unordered_set<int> taken;
  std::size_t best_count = 0;
  double reach = 0;
  for (const Coincidence& match : close) {
    if (match.chance >= 1) break;
    if (!taken.insert(match.pair.target).second) continue;
    verdict.matching.push_back(match.pair);
    reach = std::max(reach, match.distance);
    const double score = surprise(size_of(verdict.matching) - absorbed_, trials, match.chance);
    if (score <= verdict.evidence.score) continue;
    verdict.evidence.score = score;
    verdict.reach = reach;
    best_count = verdict.matching.size();
  }
  verdict.matching.resize(best_count);
  const double poses_tried =
      absorbed_ * std::log(static_cast<double>(moved.size() * target_.size()));
  verdict.evidence.confidence = verdict.evidence.score / (poses_tried + kMargin);
  verdict.evidence.is_firm = true;
  verdict.evidence.share = static_cast<double>(best_count) / smaller;
  return verdict;
}

}  // namespace pcl_ia
