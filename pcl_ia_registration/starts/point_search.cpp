#include <pcl_ia_registration/starts/point_search.h>

#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/starts/basis_trials.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Enough moving points to judge a pose by.
constexpr int kMostJudgedPoints = 1000;

class PointSearch final : public Search {
 public:
  PointSearch(const Scene& scene, const SurfacePair& surfaces, bool swap, Run& run)
      : Search(scene, run),
        smooth_(surfaces.is_smooth()),
        dense_(are_dense_surfaces(scene, surfaces)),
        moving_(swap ? scene.target().points() : scene.source().points()),
        fixed_(swap ? scene.source().points() : scene.target().points()),
        moving_tree_(swap ? scene.target_tree() : scene.source_tree()),
        fixed_tree_(swap ? scene.source_tree() : scene.target_tree()),
        probes_(pick(moving_, spread_indices(size_of(moving_), kMostJudgedPoints))),
        judge_(fixed_, fixed_tree_,
               static_cast<double>(model().degrees_of_freedom()) / model().dimensions(),
               smooth_ && model().traits().planar ? 1 : 2) {
    orient(swap, probes_, fixed_, (swap ? scene.source_spacing() : scene.target_spacing()) / 2);
  }

  FitPlan plan_for(const Pose& pose) const override {
    // The most telling coincidences stop short of the noise's tail.
    constexpr double kTail = 1.5;
    FitPlan plan;
    const PointJudge::Verdict verdict = judge_.weigh(oriented(pose)(probes_));
    plan.gate = verdict.matching.empty()
                    ? scene().target_spacing()
                    : std::max(kTail * verdict.reach, scene().exact_distance());
    return plan;
  }

 private:
  /// Refits a pose to the points that land within `gate` rooms, and returns their soft count.
  double refit(Pose& pose, const Points& points, int count, double gate) const {
    Moments moments;
    int hits = 0;
    for (int k = 0; k < count; ++k) {
      const Vector3 moved = pose(points[k]);
      const int j = fixed_tree_.nearest(moved);
      const double closeness =
          j < 0 ? 0 : 1 - (moved - fixed_[j]).squaredNorm() / square(gate * judge_.room(j));
      if (!(closeness > 0)) continue;
      moments.add(points[k], fixed_[j], square(closeness));
      ++hits;
    }
    if (hits >= model().traits().minimal_matches) pose = model().fit(moments);
    return moments.count;
  }

  Pose descend(const Start& start) const override {
    constexpr double kNarrowing = 0.85;
    constexpr int kPolishes = 3;
    Pose pose = start.pose;
    for (double gate = start.is_far ? 3 : 0.6; gate > kGate; gate *= kNarrowing) {
      refit(pose, probes_, size_of(probes_), gate);
    }
    for (int step = 0; step < kPolishes; ++step) {
      const Matching matching = judge_.weigh(pose(probes_)).matching;
      if (size_of(matching) < model().traits().minimal_matches) break;
      pose = model().fit(Moments(probes_, fixed_, matching));
    }
    return pose;
  }

  Evidence weigh(const Pose& pose) const override { return judge_.weigh(pose(probes_)).evidence; }

  /// Well above chance, and either found again and again or leaving nothing to match.
  bool is_solved() const override {
    const Candidate& best = minima().front();
    return best.evidence.confidence >= 2 && (best.arrivals >= 3 || best.evidence.share > 0.9);
  }

  /// Extends a local fit over ever more of the seed's neighbours, while they keep agreeing.
  double grow(Pose& pose, const Points& outwards) const {
    constexpr double kLeastAgreement = 0.15;
    double agreement = 0;
    for (int count = 12;; count += count * 2 / 3) {
      const int used = std::min(count, size_of(outwards));
      agreement = refit(pose, outwards, used, kGate);
      if (used == size_of(outwards) || agreement < kLeastAgreement * used) return agreement;
    }
  }

  std::optional<Candidate> try_seed(const BasisTrials& trials, int seed, int variant) const {
    constexpr int kGrown = 8;  // Of a seed's trials.
    constexpr int kWidestGrowth = 300;
    KdTree::Neighbours found;
    moving_tree_.find(moving_[seed], kWidestGrowth, found);
    const Points outwards = pick(moving_, {found.indices.begin(), found.indices.end()});
    std::optional<Candidate> best;
    for (Pose pose : trials.propose(seed, variant, kGrown)) {
      grow(pose, outwards);
      if (!is_usable(pose)) continue;
      const Evidence evidence = judge_.weigh(pose(outwards)).evidence;
      if (!best || evidence.score > best->evidence.score) best = Candidate{pose, evidence};
    }
    return best ? minimum_from({best->pose}) : best;
  }

  void propose() override {
    constexpr int kRound = 8;
    // A seed costs in proportion to the fixed cloud, so large clouds get fewer.
    constexpr int kUsualSize = 500;
    if (dense_ || (size_of(fixed_) > kUsualSize && !goes_on())) return;
    const int wanted = smooth_ ? by_effort(scene().options(), 8, 16, 128)
                               : by_effort(scene().options(), 32, 192, 1024);
    const int seeds = std::max(kRound, wanted * kUsualSize / std::max(kUsualSize, size_of(fixed_)));
    const BasisTrials trials(model(), moving_, moving_tree_, fixed_, fixed_tree_, judge_);
    const std::vector<int> order = shuffled_indices(size_of(moving_));
    for (int first = 0; first < seeds; first += kRound) {
      std::array<std::optional<Candidate>, kRound> found;
      run().workers().for_each(kRound, [&](int k) {
        if (run().stopped()) return;
        found[k] =
            try_seed(trials, order[(first + k) % order.size()], (first + k) / size_of(order));
      });
      for (const std::optional<Candidate>& candidate : found) {
        if (candidate) record(*candidate);
      }
      if (!goes_on()) return;
    }
  }

  /// In rooms: a true match is nearer than this, and a chance one seldom is.
  static constexpr double kGate = 0.35;

  bool smooth_;
  bool dense_;
  const Points& moving_;
  const Points& fixed_;
  const KdTree& moving_tree_;
  const KdTree& fixed_tree_;
  Points probes_;
  PointJudge judge_;
};

}  // namespace

bool are_dense_surfaces(const Scene& scene, const SurfacePair& surfaces) {
  constexpr std::size_t kDense = 3000;
  return !surfaces.is_scattered() && scene.larger_size() > kDense;
}

std::unique_ptr<Search> make_point_search(const Scene& scene, const SurfacePair& surfaces,
                                          Run& run) {
  // Seeds must have counterparts, so they come from the smaller cloud.
  const bool swap = !scene.model().traits().scales &&
                    scene.source().points().size() > scene.target().points().size();
  return std::make_unique<PointSearch>(scene, surfaces, swap, run);
}

}  // namespace pcl_ia
