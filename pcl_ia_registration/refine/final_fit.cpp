#include <pcl_ia_registration/refine/final_fit.h>

#include <pcl_ia_registration/concave/assignment.h>
#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <unordered_set>

namespace pcl_ia {
namespace {

/// The error of a pose falls as the root of the matches; past this it is the scanner's own.
constexpr int kMostProbes = 15000;
constexpr int kProbesATask = 512;

class FinalFitter {
 public:
  FinalFitter(const Scene& scene, const FitPlan& plan, const Refinement& hooks, int probes,
              Run& run)
      : scene_(scene),
        plan_(plan),
        run_(run),
        hooks_(hooks),
        source_(plan.assigned > 0 ? scene.source().whole : scene.source().distinct),
        target_(plan.assigned > 0 ? scene.target().whole : scene.target().distinct),
        probes_(spread_indices(size_of(source_.points), probes)),
        spread_(pick(source_.points, probes_)),
        gate_(std::min(plan.gate, hooks_.max_distance / scene.target().unit)) {}

  /// `doubt` is how far off the start may be.
  FinalFit refine(const Pose& start, double doubt) {
    // A step this far below the residuals changes nothing that the data can tell.
    constexpr double kSettled = 0.1;
    constexpr double kRounding = 1e-12;
    constexpr int kAlways = 3;  // A long proof that is cut short still deserves a refined pose.
    FinalFit fit{start, {}};
    last_step_ = doubt;
    Matching matching = match(fit.pose);
    while (fit.iterations < hooks_.max_iterations &&
           (fit.iterations < kAlways || !run_.stopped())) {
      std::optional<Pose> next = revise(fit.pose, matching, fit.starved);
      if (size_of(matching) < scene_.model().traits().minimal_matches) break;
      const bool is_users = next.has_value();
      if (!next) next = estimate(fit.pose, matching);
      if (!next->is_finite() || !scene_.allows(*next)) break;
      last_step_ = spread_.distance(fit.pose, *next);
      fit.pose = *next;
      ++fit.iterations;
      if (hooks_.finished &&
          hooks_.finished(scene_.to_user(fit.pose), described(fit.pose, matching)))
        break;
      if (last_step_ <= (is_users ? 0 : kSettled * residual_) + kRounding) break;
      if (fit.iterations < hooks_.max_iterations) matching = match(fit.pose);
    }
    fit.matches = described(fit.pose, matching);
    fit.overlap = std::min(1.0, static_cast<double>(matching.size()) / size_of(probes_));
    return fit;
  }

  double last_step() const { return last_step_; }

 private:
  double squared_distance(const Pose& pose, const Pair& pair) const {
    return (pose(source_.points[pair.source]) - target_.points[pair.target]).squaredNorm();
  }

  Matching match(const Pose& pose) const {
    Matching matching;
    if (plan_.assigned > 0) {
      matching = assign(squared_distances(pose(source_.points), target_.points), plan_.assigned,
                        scene_.options().assignment);
    } else {
      matching.resize(probes_.size());
      const Pose back = pose.inverse();
      run_.workers().for_ranges(size_of(probes_), kProbesATask, [&](int begin, int end) {
        for (int k = begin; k < end; ++k) {
          int j = scene_.target_tree().nearest(pose(source_.points[probes_[k]]), gate_);
          if (j >= 0 && hooks_.reciprocal &&
              scene_.source_tree().nearest(back(target_.points[j])) != probes_[k])
            j = -1;
          matching[k] = {probes_[k], j};
        }
      });
    }
    matching.erase(std::remove_if(matching.begin(), matching.end(),
                                  [&](const Pair& pair) {
                                    return pair.target < 0 ||
                                           squared_distance(pose, pair) > square(gate_);
                                  }),
                   matching.end());
    if (plan_.assigned == 0) keep_closest(pose, matching);
    return matching;
  }

  /// Applies the plan's share, and makes matches between points one to one.
  void keep_closest(const Pose& pose, Matching& matching) const {
    const bool one_to_one = plan_.target_surface == nullptr;
    const auto most = std::max<std::size_t>(std::llround(plan_.share * size_of(probes_)),
                                            scene_.model().traits().minimal_matches);
    if (!one_to_one && matching.size() <= most) return;
    std::vector<std::pair<double, int>> order(matching.size());
    for (int k = 0; k < size_of(matching); ++k) order[k] = {squared_distance(pose, matching[k]), k};
    std::sort(order.begin(), order.end());
    std::unordered_set<int> taken;
    Matching kept;
    for (std::size_t k = 0; k < order.size() && kept.size() < most; ++k) {
      const Pair& pair = matching[order[k].second];
      if (!one_to_one || taken.insert(pair.target).second) kept.push_back(pair);
    }
    std::sort(kept.begin(), kept.end(),
              [](const Pair& a, const Pair& b) { return a.source < b.source; });
    matching = std::move(kept);
  }

  std::vector<Match> described(const Pose& pose, const Matching& matching) const {
    std::vector<Match> matches;
    matches.reserve(matching.size());
    for (const Pair& pair : matching) {
      matches.push_back({source_.original[pair.source], target_.original[pair.target],
                         squared_distance(pose, pair) * square(scene_.target().unit)});
    }
    return matches;
  }

  /// Lets the user change the matches, and returns the user's next pose if there is one.
  std::optional<Pose> revise(const Pose& pose, Matching& matching, bool& starved) const {
    const int fewest = scene_.model().traits().minimal_matches;
    if (!hooks_.revise || size_of(matching) < fewest) return std::nullopt;
    std::vector<Match> matches = described(pose, matching);
    const std::optional<Transform> next =
        hooks_.revise(scene_.to_user(pose), gate_ * scene_.target().unit, matches);
    const auto position = [](const IndexedPoints& set, std::size_t original) {
      const auto found = std::lower_bound(set.original.begin(), set.original.end(), original);
      return found != set.original.end() && *found == original
                 ? static_cast<int>(found - set.original.begin())
                 : -1;
    };
    matching.clear();
    for (const Match& match : matches) {
      const Pair pair{position(source_, match.source), position(target_, match.target)};
      if (pair.source >= 0 && pair.target >= 0) matching.push_back(pair);
    }
    starved = size_of(matching) < fewest;
    if (!next) return std::nullopt;
    return next->allFinite() ? scene_.from_user(*next) : pose;
  }

  Pose estimate(const Pose& pose, const Matching& matching) {
    if (plan_.target_surface != nullptr) return estimate_on_planes(pose, matching);
    return scene_.model().fit(Moments(source_.points, target_.points, matching));
  }

  /// The planes pass through full-resolution points but take the sample's normals, which are
  /// steadier than any from a few noisy neighbours or from one ring of a lidar.
  Pose estimate_on_planes(const Pose& pose, const Matching& matching) {
    constexpr double kDamping = 1e-4;
    constexpr double kLeastCosine = 0.8;  // Between the two normals.
    constexpr double kCauchyWidth = 2.5;  // In median residuals.
    const Matrix3 turn = pose.linear.inverse().transpose();
    const auto surfel_at = [](const Surface& surface, const Vector3& point) {
      const int index = surface.field().near(point);
      return index < 0 ? nullptr : &surface.surfels()[index];
    };
    std::vector<const Surfel*> planes(matching.size());
    std::vector<double> heights(matching.size());
    run_.workers().for_ranges(size_of(matching), kProbesATask, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) {
        const Vector3& x = source_.points[matching[k].source];
        const Vector3& y = target_.points[matching[k].target];
        const Surfel* own = surfel_at(*plan_.source_surface, x);
        const Surfel* plane = surfel_at(*plan_.target_surface, y);
        if (own == nullptr || plane == nullptr) continue;
        if (std::abs((turn * own->normal).normalized().dot(plane->normal)) < kLeastCosine) continue;
        planes[k] = plane;
        heights[k] = plane->normal.dot(pose(x) - y);
      }
    });

    std::vector<double> sizes;
    for (std::size_t k = 0; k < planes.size(); ++k) {
      if (planes[k] != nullptr) sizes.push_back(std::abs(heights[k]));
    }
    if (size_of(sizes) < scene_.model().degrees_of_freedom()) return pose;
    residual_ = median_of(std::move(sizes));
    // Cauchy weights. Their scale stays above the pose's own uncertainty, or an exact floor would
    // make outliers of walls that are still a little off.
    const double scale = std::max(kCauchyWidth * residual_, last_step_);

    const PlaneFit empty(scene_.model(), pose, spread_.mean);
    std::vector<PlaneFit> parts(matching.size() / kProbesATask + 1, empty);
    run_.workers().for_ranges(size_of(matching), kProbesATask, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) {
        if (planes[k] == nullptr) continue;
        parts[begin / kProbesATask].add(pose(source_.points[matching[k].source]), planes[k]->normal,
                                        heights[k], 1 / (1 + square(heights[k] / scale)));
      }
    });
    PlaneFit whole = empty;
    for (const PlaneFit& part : parts) whole.merge(part);
    return whole.step(kDamping, plan_.held);
  }

  const Scene& scene_;
  const FitPlan& plan_;
  Run& run_;
  const Refinement& hooks_;
  const IndexedPoints& source_;
  const IndexedPoints& target_;
  std::vector<int> probes_;
  Spread spread_;
  double gate_;
  /// The median distance from the planes; 0 when points are matched.
  double residual_ = 0;
  double last_step_ = 0;
};

}  // namespace

FinalFit fit_finally(const Scene& scene, const Pose& start, const FitPlan& plan,
                     const Refinement& hooks, Run& run) {
  Pose pose = start;
  double doubt = plan.target_surface != nullptr ? plan.target_surface->spacing() / 4 : 0;
  // A few of the points take the pose most of the way.
  constexpr int kFewProbes = 3000;
  if (hooks.max_iterations > 0 && plan.assigned == 0 &&
      size_of(scene.source().points()) > 2 * kFewProbes) {
    Refinement plain;
    plain.max_distance = hooks.max_distance;
    FinalFitter rough(scene, plan, plain, kFewProbes, run);
    pose = rough.refine(pose, doubt).pose;
    doubt = rough.last_step();
  }
  return FinalFitter(scene, plan, hooks, kMostProbes, run).refine(pose, doubt);
}

}  // namespace pcl_ia
