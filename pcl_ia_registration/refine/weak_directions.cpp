#include <pcl_ia_registration/refine/second_look.h>

#include <pcl_ia_registration/refine/comparison.h>

namespace pcl_ia {
namespace {

/// How far the part is slid each way to see whether the data mind: from well within the gate to a
/// third of its radius. A direction that is not fixed to within that is free.
std::vector<double> slides_for(const Optimiser& optimiser) {
  constexpr double kLongest = 0.35;   // In radii.
  constexpr double kShortest = 0.15;  // In gates.
  constexpr int kMost = 6;
  const double longest = kLongest * optimiser.spread().radius();
  const double shortest = std::min(optimiser.plan().gate * kShortest, longest / 4);
  std::vector<double> slides(
      std::min(kMost, 1 + static_cast<int>(std::ceil(std::log2(longest / shortest)))));
  for (int k = 0; k < size_of(slides); ++k)
    slides[k] = shortest * std::pow(longest / shortest, k / (size_of(slides) - 1.0));
  return slides;
}

Pose slid(const Optimiser& optimiser, const Pose& pose, const Direction& direction, double length) {
  return optimiser.scene().model().project(direction.moved(pose, length), optimiser.spread().mean);
}

struct Peak {
  Pose pose;
  /// On how many sides of it the likelihood falls significantly.
  int falling_sides;
};

/// Of the profile likelihood along a direction: after each slide, all that is not held is fitted
/// again.
Peak peak_along(const Optimiser& optimiser, const Pose& pose, const Direction& direction,
                const Directions& held) {
  constexpr int kRefits = 2;
  constexpr double kDirectionError = 0.05;  // In radians.
  // In foliage a few patches gain wherever the part slides, while the fit as a whole loosens.
  constexpr double kMostLoosening = 1.1;
  const auto refit = [&](double slide) {
    return optimiser.descend(slid(optimiser, pose, direction, slide),
                             kDirectionError * std::abs(slide), held, kRefits);
  };
  const std::vector<double> slides = slides_for(optimiser);
  const int middle = size_of(slides);
  std::vector<Estimate> profile(2 * middle + 1);
  int peak = middle;
  const auto beats = [&](int one, int other) {
    return is_clearly_likelier(optimiser, profile[one], profile[other]);
  };
  const auto is_routed = [&](int k) { return contest(profile[peak], profile[k]).is_routed(); };
  profile[middle] = refit(0);
  // A far slide leaves few points to contradict it, so nearer ones are heard first.
  for (int away = 1; away <= middle; ++away) {
    const std::array<int, 2> ends{middle - away, middle + away};
    optimiser.workers().for_each(
        2, [&](int side) { profile[ends[side]] = refit((2 * side - 1) * slides[away - 1]); });
    for (const int k : ends) {
      if (away < middle && optimiser.scene().broken_limit(profile[k].pose()) == nullptr &&
          profile[k].noise() < kMostLoosening * profile[peak].noise() && beats(k, peak))
        peak = k;
    }
    if (is_routed(ends[0]) && is_routed(ends[1])) return {profile[peak].pose(), 2};
  }
  std::array<int, 2> falls{};
  for (int k = 0; k < size_of(profile); ++k) {
    int& side = falls[k > peak ? 1 : 0];
    if (side == 0 && k != peak && beats(peak, k)) side = 1;
  }
  return {profile[peak].pose(), falls[0] + falls[1]};
}

/// Moves along one direction alone, by the features that it takes off their surface. The noisy
/// normals of a plain surface would hold the pose where it is.
Pose fit_features(const Optimiser& optimiser, Pose pose, const Direction& direction) {
  constexpr int kMostSteps = 6;
  for (int step = 0; step < kMostSteps; ++step) {
    Estimate estimate = optimiser.estimate_at(pose);
    restrict_to([&](const Vector3f& point,
                    const Vector3f& gradient) { return direction.leaves_surface(point, gradient); },
                estimate);
    const double offset = optimiser.linearise(estimate).offset_along(direction);
    if (!(std::abs(offset) < optimiser.plan().gate)) break;
    pose = slid(optimiser, pose, direction, -offset);
    estimate.uncertainty = std::abs(offset);
    if (optimiser.is_settled(estimate)) break;
  }
  return pose;
}

/// The pose nearest to the guess among those that differ by these directions alone.
Pose slid_to_guess(const Optimiser& optimiser, Pose pose, const Directions& free) {
  constexpr int kRounds = 3;
  const Spread& spread = optimiser.spread();
  const Pose& guess = optimiser.scene().guess();
  // The mean product of two displacements of the part's points.
  const auto product = [&](const Pose& a, const Pose& b) {
    return (a.linear * spread.covariance).cwiseProduct(b.linear).sum() +
           a(spread.mean).dot(b(spread.mean));
  };
  for (int step = 0; step < kRounds * size_of(free); ++step) {
    const Direction& direction = free[step % free.size()];
    const Pose velocity = Pose{direction.linear, direction.shift}.after(pose);
    const Pose way{guess.linear - pose.linear, guess.shift - pose.shift};
    pose = slid(optimiser, pose, direction, product(velocity, way) / product(velocity, velocity));
  }
  return pose;
}

/// The share of a small displacement that one step takes back. Matching afresh cancels the part of
/// the curvature that is only the noise of the normals.
double true_share_of_curvature(const Optimiser& optimiser, const Estimate& best,
                               const Direction& direction) {
  constexpr double kLeastShare = 0.05;
  if (optimiser.plan().geometry->is_exact()) return 1;
  const double length = 2 * std::max(best.noise(), optimiser.scene().whole().spacing());
  double share = 0;
  for (const double displacement : {-length, length}) {
    const Estimate there =
        optimiser.estimate_at(slid(optimiser, best.pose(), direction, displacement));
    share += optimiser.linearise(there).offset_along(direction) / displacement / 2;
  }
  return share > kLeastShare ? std::min(share, 1.0) : kLeastShare;
}

}  // namespace

WeakFit fit_weak_directions(const Optimiser& optimiser, const Pose& start,
                            const Directions& doubtful) {
  constexpr int kMostSteps = 10;
  // About half of the shortest slide.
  const double uncertainty = 0.08 * optimiser.plan().gate;
  WeakFit fit{start, doubtful};
  Estimate best = optimiser.descend(start, uncertainty, doubtful, kMostSteps);
  bool is_bounded = false;  // A free direction ends on one side.
  // The best constrained go first. Noise mixes a little of them into the others, and once they are
  // fitted again after each slide, that cannot make a free direction seem fixed.
  for (int k = size_of(doubtful) - 1; k >= 0; --k) {
    Directions others = fit.free;
    others.erase(others.begin() + k);
    const auto released = [&](const Pose& pose) {
      return optimiser.descend(fit_features(optimiser, pose, doubtful[k]), uncertainty, others,
                               kMostSteps);
    };
    Peak peak = peak_along(optimiser, best.pose(), doubtful[k], fit.free);
    // On a slope, the peak may lie near the end of the slides.
    if (peak.falling_sides == 1)
      peak = peak_along(optimiser, released(peak.pose).pose(), doubtful[k], fit.free);
    is_bounded = is_bounded || peak.falling_sides == 1;
    if (peak.falling_sides < 2) continue;
    best = released(peak.pose);
    fit.free = others;
    fit.weak.emplace_back(doubtful[k], 1);
  }
  if (optimiser.plan().is_near_guess && !fit.free.empty()) {
    Estimate home = optimiser.descend(slid_to_guess(optimiser, best.pose(), fit.free), uncertainty,
                                      fit.free, kMostSteps);
    if (!is_bounded || !is_clearly_likelier(optimiser, best, home)) best = std::move(home);
  }
  fit.pose = best.pose();
  for (auto& [direction, share] : fit.weak)
    share = true_share_of_curvature(optimiser, best, direction);
  return fit;
}

}  // namespace pcl_ia
