#include <pcl_ia_registration/refine/second_look.h>

#include <pcl_ia_registration/refine/comparison.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// The halves on either side of planes through the middle, and the inner and the outer half. A
/// change to less than half of the overlap leaves one of them nearly clean.
std::vector<Region> halves_of(const Correspondences& correspondences) {
  Points points;
  for (const Correspondence& correspondence : correspondences)
    points.push_back(correspondence.moved);
  const Spread spread(points);
  const Matrix3 axes = spectrum3_of(spread.covariance).vectors;
  std::vector<Region> halves;
  const auto split_by = [&](const auto& measure) {
    std::vector<double> values;
    for (const Vector3& point : points) values.push_back(measure(point));
    const double median = median_of(std::move(values));
    for (const bool is_upper : {false, true}) {
      halves.emplace_back([=](const Vector3f& point, const Vector3f& /*gradient*/) {
        return (measure(Vector3(point.cast<double>())) > median) == is_upper;
      });
    }
  };
  for (const Vector3& way : Points{{0, 0, 1}, {0, 1, 0}, {0, 1, 1}, {0, 1, -1}, {1, 0, 0}})
    split_by([normal = Vector3(axes * way)](const Vector3& point) { return normal.dot(point); });
  split_by([middle = spread.mean](const Vector3& point) { return (point - middle).norm(); });
  return halves;
}

/// The estimate with only so many of its correspondences, measured.
Estimate thinned(const Optimiser& optimiser, const Estimate& estimate, int most) {
  Estimate few{estimate.placement};
  for (const int k : spread_indices(size_of(estimate.correspondences), most))
    few.correspondences.push_back(estimate.correspondences[k]);
  optimiser.measure(few);
  return few;
}

/// The noise of a region's residuals as they stand.
double noise_in(const Optimiser& optimiser, const Estimate& estimate, const Region& region) {
  Estimate part{estimate.placement, 0, {}, estimate.terms};
  restrict_to(region, part);
  optimiser.estimate_noise(part);
  return part.noise();
}

/// The factor by which a region's noise falls if it alone is fitted, without matching again.
double tightening_of(const Optimiser& optimiser, const Estimate& all, const Region& region,
                     const Directions& held) {
  constexpr int kSteps = 3;
  Estimate part{all.placement, 0, {}, all.terms};
  restrict_to(region, part);
  optimiser.estimate_noise(part);
  const double before = part.noise();
  part.uncertainty = 2 * before;
  for (int step = 0; step < kSteps; ++step) {
    optimiser.move(part, optimiser.next(part, held));
    optimiser.estimate_noise(part);
  }
  return part.noise() / before;
}

}  // namespace

std::optional<PartialFit> fit_unchanged_part(const Optimiser& optimiser, const Pose& pose,
                                             const Directions& held) {
  constexpr int kFewestMatches = 200;
  constexpr int kScreened = 3 * kPointBlock;
  constexpr int kMostSteps = 10;
  // Halves of a scan that is merely a little warped gain less than this.
  constexpr double kMostNoise = 0.6;
  const Estimate estimate = optimiser.estimate_at(pose);
  if (size_of(estimate.correspondences) < kFewestMatches) return std::nullopt;
  const Estimate few = thinned(optimiser, estimate, kScreened);
  const std::vector<Region> halves = halves_of(few.correspondences);
  std::vector<double> factors(halves.size());
  optimiser.workers().for_each(
      size_of(halves), [&](int k) { factors[k] = tightening_of(optimiser, few, halves[k], held); });
  if (*std::min_element(factors.begin(), factors.end()) > kMostNoise) return std::nullopt;

  // Each half's pose is then measured on all of the overlap, but keeps the half's noise.
  std::vector<std::optional<Estimate>> ends(halves.size());
  optimiser.workers().for_each(size_of(halves), [&](int k) {
    const Estimate half =
        optimiser.descend(estimate.pose(), 2 * estimate.noise(), held, kMostSteps, halves[k]);
    if (half.noise() > kMostNoise * noise_in(optimiser, estimate, halves[k])) return;
    ends[k] = optimiser.estimate_at(half.pose());
    ends[k]->terms.front().noise = half.terms.front().noise;
  });
  const Estimate* best = nullptr;
  for (const std::optional<Estimate>& end : ends) {
    if (end && (best == nullptr || compare(*end, *best, Counting::all).gain > 0)) best = &*end;
  }
  // A plain half also tightens by sliding to where two sensors' rays coincide, which wins no
  // contest.
  if (best == nullptr || !(compare(*best, estimate, Counting::all).gain > 0) ||
      contest(estimate, *best).is_won())
    return std::nullopt;
  return PartialFit{best->pose(), best->noise()};
}

}  // namespace pcl_ia
