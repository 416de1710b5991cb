#include <pcl_ia_registration/refine/final_fit.h>

#include <pcl_ia_registration/refine/information.h>
#include <pcl_ia_registration/refine/matcher.h>
#include <pcl_ia_registration/support/median.h>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>

namespace pcl_ia {
namespace {

/// The error of a pose falls as the root of the matches; past this it is the scanner's own.
constexpr int kMostProbes = 10000;
constexpr int kFewProbes = 1500;
/// A custom model's J is called for each, in every step.
constexpr int kMostCustomProbes = 2000;

/// The median size of up to a few hundred of the values, passing over NaN. 0 if there are none.
template <typename Value>
double typical(int count, const Value& value_at) {
  constexpr int kEnough = 600;
  std::vector<double> sizes;
  for (int k = 0; k < count; k += count / kEnough + 1) {
    if (const double value = value_at(k); !std::isnan(value)) sizes.push_back(std::abs(value));
  }
  return sizes.empty() ? 0 : median_of(std::move(sizes));
}

std::vector<Match> by_source(std::vector<Match> matches) {
  boost::sort::spreadsort::integer_sort(
      matches.begin(), matches.end(),
      [](const Match& match, unsigned shift) { return match.source >> shift; },
      [](const Match& a, const Match& b) { return a.source < b.source; });
  return matches;
}

class FinalFitter {
 public:
  FinalFitter(const Scene& scene, const Samples& samples, const Pose& start, const FitPlan& plan,
              const Refinement& hooks, int probes, Run& run)
      : scene_(scene),
        samples_(samples),
        plan_(plan),
        hooks_(hooks),
        run_(run),
        matcher_(scene, start, plan, hooks, probes, run.workers()) {}

  /// `doubt` is how far off the start may be.
  FinalFit refine(const Placement& start, double doubt) {
    // A step this far below the residuals changes nothing that the data can tell.
    constexpr double kSettled = 0.1;
    constexpr double kRounding = 1e-12;
    constexpr int kAlways = 3;  // A long proof that is cut short still deserves a refined pose.
    FinalFit fit{start, {}};
    last_step_ = doubt;
    matcher_.match(start, links_);
    while (fit.iterations < hooks_.max_iterations &&
           (fit.iterations < kAlways || !run_.stopped())) {
      std::optional<Placement> next = revise(fit);
      if (is_starved()) break;
      if (!next) next = estimate(fit.placement.pose);
      if (!next->pose.is_finite() || scene_.broken_limit(next->pose) != nullptr) break;
      last_step_ = samples_.spread().distance(fit.placement.pose, next->pose);
      matcher_.move(links_, fit.placement, *next);
      fit.placement = *next;
      ++fit.iterations;
      if (hooks_.finished &&
          hooks_.finished(scene_.to_user(next->pose), matcher_.described(links_)))
        break;
      if (last_step_ <= kSettled * residual_ + kRounding) break;
      if (fit.iterations < hooks_.max_iterations) matcher_.match(fit.placement, links_);
    }
    if (fit.starved == nullptr && is_starved() && matcher_.gate() < plan_.gate)
      fit.starved = "the maximum distance of a correspondence leaves too few matches";
    return fit;
  }

  double last_step() const { return last_step_; }

  void describe(FinalFit& fit) {
    fit.overlap = matcher_.share_of(links_);
    run_.workers().for_each(2, [&](int task) {
      if (task == 0) fit.matches = by_source(matcher_.described(links_));
      if (task == 1 && !is_starved() && !scene_.options().custom_model)
        fit.information = information_at(fit.placement.pose);
    });
  }

 private:
  bool is_starved() const { return size_of(links_) < matcher_.minimal_matches(); }

  /// Lets the user change the matches, and returns the user's next pose if there is one.
  std::optional<Placement> revise(FinalFit& fit) {
    if (!hooks_.revise || is_starved()) return std::nullopt;
    const std::vector<Match> given = matcher_.described(links_);
    std::vector<Match> matches = given;
    const std::optional<Transform> next = hooks_.revise(
        scene_.to_user(fit.placement.pose), matcher_.gate() * scene_.target().unit(), matches);
    const auto is_same = [](const Match& a, const Match& b) {
      return a.source == b.source && a.target == b.target;
    };
    if (!std::equal(given.begin(), given.end(), matches.begin(), matches.end(), is_same))
      links_ = matcher_.links_of(matches, fit.placement);
    if (is_starved()) fit.starved = "too few matches were left after the caller's rejection";
    if (!next || scene_.options().custom_model) return std::nullopt;
    // The user's measure is unknown, and a point-to-point one creeps along the surface for ever.
    constexpr double kAcrossShare = 0.25;
    residual_ = kAcrossShare * typical(size_of(links_), [&](int k) {
                  return (links_[k].moved - links_[k].image).norm();
                });
    return next->allFinite() ? Placement{scene_.from_user(*next)} : fit.placement;
  }

  Placement estimate(const Pose& pose) {
    constexpr double kDamping = 1e-4;
    if (!plan_.on_planes) return matcher_.fit(links_);
    // Cauchy's scale stays above the pose's own uncertainty, or an exact floor would make outliers
    // of walls that are still a little off.
    return {fit_planes(pose, last_step_).step(kDamping, plan_.held)};
  }

  /// The planes pass through full-resolution points but take the sample's normals, which are
  /// steadier than any from a few noisy neighbours or from one ring of a lidar.
  PlaneFit fit_planes(const Pose& pose, double least_scale) {
    constexpr double kCauchyWidth = 2.5;  // In median residuals.
    // The normals at the links from `begin` on, `stride` apart. Returns their heights.
    const auto touch = [&](Contacts& contacts, int begin, int end, int stride) {
      float images[3][kPointBlock] = {};
      contacts.count = (end - begin + stride - 1) / stride;
      for (int k = 0; k < contacts.count; ++k) {
        const Link& link = links_[begin + k * stride];
        for (int axis = 0; axis < 3; ++axis) {
          contacts.point[axis][k] = static_cast<float>(link.moved[axis]);
          images[axis][k] = static_cast<float>(link.image[axis]);
        }
      }
      samples_.finish().touch(contacts, images);
      std::array<float, kPointBlock> heights{};
      for (int k = 0; k < contacts.count; ++k) {
        const Link& link = links_[begin + k * stride];
        for (int axis = 0; axis < 3; ++axis)
          contacts.offset[axis][k] = static_cast<float>(link.moved[axis] - link.image[axis]);
        heights[k] =
            contacts.is_far(k) ? std::numeric_limits<float>::quiet_NaN() : contacts.height(k);
      }
      return heights;
    };
    Contacts some;
    const auto some_heights = touch(some, 0, size_of(links_), size_of(links_) / kPointBlock + 1);
    residual_ = typical(some.count, [&](int k) { return some_heights[k]; });
    const auto per_scale = static_cast<float>(
        1 / std::max({kCauchyWidth * residual_, least_scale, scene_.exact_distance()}));

    PlaneFit whole(scene_.model(), pose, samples_.spread().mean);
    std::vector<PlaneFit> parts(links_.size() / kPointBlock + 1, whole);
    run_.workers().for_ranges(size_of(links_), kPointBlock, [&](int begin, int end) {
      Contacts contacts;
      const std::array<float, kPointBlock> heights = touch(contacts, begin, end, 1);
      std::array<float, kPointBlock> weights;
      for (int k = 0; k < kPointBlock; ++k)
        weights[k] = 1 / (1 + heights[k] * per_scale * heights[k] * per_scale);
      parts[begin / kPointBlock].add(
          {contacts.point, contacts.normal, heights.data(), weights.data(), contacts.count});
    });
    for (const PlaneFit& part : parts) whole.merge(part);
    return whole;
  }

  Information information_at(const Pose& pose) {
    const double least = square(scene_.exact_distance());
    if (plan_.on_planes || plan_.free_directions > 0) {
      constexpr double kMediansADeviation = 1.4826;
      const PlaneFit fit = fit_planes(pose, 0);
      return information_of(scene_, pose, fit, square(kMediansADeviation * residual_) + least,
                            plan_.free_directions);
    }
    // A point that corresponds is held by one plane for each axis.
    const int axes = scene_.model().dimensions();
    PlaneFit fit(scene_.model(), pose, samples_.spread().mean);
    double sum = 0;
    const std::vector<float> ones(kPointBlock, 1);
    for (int first = 0; first < size_of(links_); first += kPointBlock) {
      const int count = std::min(kPointBlock, size_of(links_) - first);
      float points[3][kPointBlock] = {};
      for (int k = 0; k < count; ++k) {
        const Link& link = links_[first + k];
        for (int axis = 0; axis < 3; ++axis) points[axis][k] = static_cast<float>(link.moved[axis]);
        sum += (link.moved - link.image).squaredNorm();
      }
      for (int axis = 0; axis < axes; ++axis) {
        float normals[3][kPointBlock] = {};
        std::fill_n(normals[axis], count, 1.0F);
        fit.add({points, normals, ones.data(), ones.data(), count});
      }
    }
    const int spare = std::max(1, axes * size_of(links_) - scene_.model().degrees_of_freedom());
    return information_of(scene_, pose, fit, sum / spare + least, 0);
  }

  const Scene& scene_;
  const Samples& samples_;
  const FitPlan& plan_;
  const Refinement& hooks_;
  Run& run_;
  Matcher matcher_;
  Links links_;
  /// The median distance from the planes; 0 when points are matched.
  double residual_ = 0;
  double last_step_ = 0;
};

}  // namespace

FinalFit fit_finally(const Scene& scene, const Samples& samples, const Placement& start,
                     const FitPlan& plan, Run& run) {
  Refinement hooks = scene.options().refinement;
  if (scene.options().solver == Solver::published) hooks.max_iterations = 0;
  double doubt = plan.on_planes ? samples.detail().spacing() / 4 : 0;
  Placement near = start;
  // Nearest points pull only slowly along a surface, and a few of them can do that creeping.
  if (plan.on_planes && hooks.max_iterations > 0 && scene.source().size() > 4 * kFewProbes) {
    Refinement rough;
    rough.max_iterations = 2 * Refinement().max_iterations;
    rough.max_distance = hooks.max_distance;
    FinalFitter few(scene, samples, start.pose, plan, rough, kFewProbes, run);
    near = few.refine(start, doubt).placement;
    doubt = few.last_step();
  }
  FinalFitter fitter(scene, samples, near.pose, plan, hooks,
                     scene.options().custom_model ? kMostCustomProbes : kMostProbes, run);
  FinalFit fit = fitter.refine(near, doubt);
  fitter.describe(fit);
  return fit;
}

}  // namespace pcl_ia
