#include <pcl_ia_registration/starts/point_search.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/starts/basis_trials.h>
#include <pcl_ia_registration/starts/starts.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Extends a local fit over ever more of the seed's neighbours, while they keep agreeing.
void grow(const HypothesisSet& hypotheses, Pose& pose, const Points& outwards) {
  constexpr double kLeastAgreement = 0.15;
  for (int count = 12;; count += count * 2 / 3) {
    const int used = std::min(count, size_of(outwards));
    const double agreement =
        hypotheses.points().refit(pose, hypotheses.scene().trial_model(),
                                  {outwards.begin(), outwards.begin() + used}, PointDescent::kGate);
    if (used == size_of(outwards) || agreement < kLeastAgreement * used) return;
  }
}

std::optional<Candidate> try_seed(const HypothesisSet& hypotheses, const BasisTrials& bases,
                                  const std::vector<Pose>& copies, int seed, int variant) {
  constexpr int kGrown = 8;  // Of a seed's trials.
  constexpr int kWidestGrowth = 300;
  const Cloud& part = hypotheses.scene().part();
  Neighbours found;
  part.find(part.point(seed), kWidestGrowth, found);
  Points outwards;
  for (const int k : found.positions) outwards.push_back(part.point(k));
  std::optional<Pose> best;
  double most = -1;
  for (Pose pose : bases.propose(seed, variant, kGrown)) {
    grow(hypotheses, pose, outwards);
    const auto is_known = [&](const Pose& copy) {
      return hypotheses.distance(copy, pose) <= hypotheses.resolution(Descent::points);
    };
    if (!pose.is_finite() || std::any_of(copies.begin(), copies.end(), is_known)) continue;
    const double surprise = hypotheses.points().coincidences(pose(outwards)).surprise;
    if (surprise <= most) continue;
    most = surprise;
    best = pose;
  }
  return best ? hypotheses.minimum_from({*best, Descent::points}) : std::nullopt;
}

}  // namespace

void search_by_points(HypothesisSet& hypotheses) {
  constexpr int kRound = 8;
  // A seed costs in proportion to the whole, so large clouds get fewer, and huge ones none.
  constexpr int kUsualSize = 500;
  constexpr int kLargest = 200000;
  const Scene& scene = hypotheses.scene();
  const int size = scene.whole().size();
  if (hypotheses.are_dense_surfaces() || size > kLargest ||
      ((size > kUsualSize || scene.has_guess()) && !goes_on(hypotheses))) {
    return;
  }
  const int wanted = hypotheses.samples().is_smooth() ? by_effort(scene.options(), 8, 16, 128)
                                                      : by_effort(scene.options(), 32, 192, 1024);
  const int seeds = std::max(kRound, wanted * kUsualSize / std::max(kUsualSize, size));
  const BasisTrials bases(scene.trial_model(), scene.part(), scene.whole(),
                          hypotheses.points().rooms());
  const std::vector<int> order = shuffled_indices(scene.part().size());
  for (int first = 0; first < seeds; first += kRound) {
    // The best copy would win every seed.
    const std::vector<Pose> copies =
        scene.options().instances > 1 ? clear_copies(hypotheses) : std::vector<Pose>();
    std::array<std::optional<Candidate>, kRound> found;
    hypotheses.run().workers().for_each(kRound, [&](int k) {
      if (hypotheses.run().stopped()) return;
      found[k] = try_seed(hypotheses, bases, copies, order[(first + k) % order.size()],
                          (first + k) / size_of(order));
    });
    for (const std::optional<Candidate>& candidate : found) {
      if (candidate) hypotheses.record(*candidate);
    }
    if (!goes_on(hypotheses)) return;
  }
}

}  // namespace pcl_ia
