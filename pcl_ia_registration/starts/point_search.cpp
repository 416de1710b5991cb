#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/starts/basis_trials.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Extends a local fit over ever more of the seed's neighbours, while they keep agreeing.
void grow(const Searcher& searcher, Pose& pose, const Points& outwards) {
  constexpr double kLeastAgreement = 0.15;
  for (int count = 12;; count += count * 2 / 3) {
    const int used = std::min(count, size_of(outwards));
    const double agreement = searcher.reading().points().refit(
        pose, searcher.scene().trial_model(), {outwards.begin(), outwards.begin() + used});
    if (used == size_of(outwards) || agreement < kLeastAgreement * used) return;
  }
}

std::optional<Candidate> try_seed(const Searcher& searcher, const BasisTrials& bases,
                                  const std::vector<Pose>& copies, int seed, int variant) {
  constexpr int kGrown = 8;  // Of a seed's trials.
  constexpr int kWidestGrowth = 300;
  const Cloud& part = searcher.scene().part();
  Neighbours found;
  part.find(part.point(seed), kWidestGrowth, found);
  Points outwards;
  for (const int k : found.positions) outwards.push_back(part.point(k));
  std::optional<Pose> best;
  double most = -1;
  for (Pose pose : bases.propose(seed, variant, kGrown)) {
    grow(searcher, pose, outwards);
    const auto is_known = [&](const Pose& copy) {
      return searcher.reading().distance(copy, pose) <=
             searcher.reading().resolution(Descent::points);
    };
    if (!pose.is_finite() || std::any_of(copies.begin(), copies.end(), is_known)) continue;
    const double surprise = searcher.reading().points().consensus_of(pose(outwards)).surprise;
    if (surprise <= most) continue;
    most = surprise;
    best = pose;
  }
  if (!best) return std::nullopt;
  return searcher.reading().minimum_from({*best, Descent::points});
}

}  // namespace

void search_by_points(Searcher& searcher) {
  constexpr int kRound = 8;
  // A seed costs in proportion to the whole, so large clouds get fewer, and huge ones none.
  constexpr int kUsualSize = 500;
  constexpr int kLargest = 200000;
  const Scene& scene = searcher.scene();
  const int size = scene.whole().size();
  if (searcher.reading().are_dense_surfaces() || size > kLargest ||
      ((size > kUsualSize || searcher.plan().guess_first) && !searcher.goes_on())) {
    return;
  }
  const int seeds =
      std::max(kRound, searcher.plan().seeds * kUsualSize / std::max(kUsualSize, size));
  const BasisTrials bases(scene.trial_model(), scene.part(), scene.whole(),
                          searcher.reading().points().rooms());
  const std::vector<int> order = shuffled_indices(scene.part().size());
  for (int first = 0; first < seeds; first += kRound) {
    // The best copy would win every seed.
    const std::vector<Pose> copies =
        searcher.plan().copies > 1 ? searcher.copies() : std::vector<Pose>();
    std::array<std::optional<Candidate>, kRound> found;
    searcher.run().workers().for_each(kRound, [&](int k) {
      if (searcher.run().stopped()) return;
      found[k] = try_seed(searcher, bases, copies, order[(first + k) % order.size()],
                          (first + k) / size_of(order));
    });
    for (const std::optional<Candidate>& candidate : found) {
      if (candidate) searcher.pool().record(*candidate);
    }
    if (!searcher.goes_on()) return;
  }
}

}  // namespace pcl_ia
