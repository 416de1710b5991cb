#include <pcl_ia_registration/starts/point_search.h>

#include <pcl_ia_registration/judge/agenda.h>
#include <pcl_ia_registration/starts/basis_trials.h>
#include <pcl_ia_registration/starts/starts.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Extends a local fit over ever more of the seed's neighbours, while they keep agreeing.
void grow(const Trial& trial, Pose& pose, const Points& outwards) {
  constexpr double kLeastAgreement = 0.15;
  for (int count = 12;; count += count * 2 / 3) {
    const int used = std::min(count, size_of(outwards));
    const double agreement =
        trial.points().refit(pose, trial.scene().model(),
                             {outwards.begin(), outwards.begin() + used}, PointDescent::kGate);
    if (used == size_of(outwards) || agreement < kLeastAgreement * used) return;
  }
}

std::optional<Candidate> try_seed(const Trial& trial, const BasisTrials& bases, int seed,
                                  int variant) {
  constexpr int kGrown = 8;  // Of a seed's trials.
  constexpr int kWidestGrowth = 300;
  const Cloud& part = trial.scene().part();
  Neighbours found;
  part.find(part.point(seed), kWidestGrowth, found);
  Points outwards;
  for (const int k : found.positions) outwards.push_back(part.point(k));
  std::optional<Pose> best;
  double most = -1;
  for (Pose pose : bases.propose(seed, variant, kGrown)) {
    grow(trial, pose, outwards);
    if (!pose.is_finite()) continue;
    const double surprise = trial.points().coincidences(pose(outwards)).surprise;
    if (surprise <= most) continue;
    most = surprise;
    best = pose;
  }
  return best ? trial.minimum_from({*best, Descent::points}) : std::nullopt;
}

}  // namespace

void search_by_points(Trial& trial) {
  constexpr int kRound = 8;
  // A seed costs in proportion to the whole, so large clouds get fewer, and huge ones none.
  constexpr int kUsualSize = 500;
  constexpr int kLargest = 200000;
  const Scene& scene = trial.scene();
  const int size = scene.whole().size();
  if (are_dense_surfaces(trial) || size > kLargest ||
      (size > kUsualSize && !goes_on(trial, Descent::points))) {
    return;
  }
  const int wanted = is_smooth(trial.samples()) ? by_effort(scene.options(), 8, 16, 128)
                                                : by_effort(scene.options(), 32, 192, 1024);
  const int seeds = std::max(kRound, wanted * kUsualSize / std::max(kUsualSize, size));
  const BasisTrials bases(scene.model(), scene.part(), scene.whole(), trial.points().rooms());
  const std::vector<int> order = shuffled_indices(scene.part().size());
  for (int first = 0; first < seeds; first += kRound) {
    std::array<std::optional<Candidate>, kRound> found;
    trial.run().workers().for_each(kRound, [&](int k) {
      if (trial.run().stopped()) return;
      found[k] =
          try_seed(trial, bases, order[(first + k) % order.size()], (first + k) / size_of(order));
    });
    for (const std::optional<Candidate>& candidate : found) {
      if (candidate) trial.record(*candidate);
    }
    if (!goes_on(trial, Descent::points)) return;
  }
}

}  // namespace pcl_ia
