#include <pcl_ia_registration/refine/final_fit.h>

#include <pcl_ia_registration/refine/information.h>
#include <pcl_ia_registration/refine/second_look.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>

namespace pcl_ia {
namespace {

std::vector<Match> by_source(std::vector<Match> matches) {
  boost::sort::spreadsort::integer_sort(
      matches.begin(), matches.end(),
      [](const Match& match, unsigned shift) { return match.source >> shift; },
      [](const Match& a, const Match& b) { return a.source < b.source; });
  return matches;
}

/// How many of a measured estimate's matches agree within the noise.
int inliers_of(const Estimate& estimate) {
  const Term& term = estimate.terms.front();
  int inliers = 0;
  for (const ResidualBlock& block : term.residuals) {
    for (int k = 0; k < block.count; ++k)
      inliers += term.noise.explains(block.value[k], block.lateral[k]) ? 1 : 0;
  }
  return inliers;
}

/// A run that is cut short still deserves so many iterations.
constexpr int kAlways = 3;

/// In time limits: when the second look is given up, and when the last descent should end.
constexpr double kLastLook = 1.1;
constexpr double kLastStep = 1.3;

/// As many query points as there is time for.
int affordable_queries(const Scene& scene, const Samples& samples, const Approach& approach,
                       Run& run) {
  constexpr int kFewest = 2 * kPointBlock;
  if (!run.has_time_limit()) return approach.queries;
  double affordable = 0;
  if (run.time_left(kLastStep) > 0) {
    const Pose& pose = approach.placement.pose;
    const Optimiser trial(scene, samples, approach.plan, pose, kFewest, run.workers());
    Estimate estimate{approach.placement};
    const double begin = run.time_left(kLastStep);
    trial.match(estimate);
    trial.measure(estimate);
    const double left = run.time_left(kLastStep);
    affordable = kFewest * left / ((kAlways + 1) * (begin - left));
  }
  if (affordable >= approach.queries ||
      query_cloud(scene, approach.plan).size() <= std::max<double>(kFewest, affordable))
    return approach.queries;
  run.cut();
  return static_cast<int>(std::max<double>(kFewest, affordable));
}

/// The last descent, in which the user's hooks have their say.
class FinalFitter {
 public:
  FinalFitter(const Scene& scene, const Samples& samples, const Refinement& hooks,
              const Approach& approach, Run& run)
      : scene_(scene),
        samples_(samples),
        hooks_(hooks),
        approach_(approach),
        run_(run),
        optimiser_(scene, samples, approach.plan, approach.placement.pose, approach.queries,
                   run.workers()),
        matcher_(optimiser_.matcher()),
        estimate_{approach.placement, approach.uncertainty},
        fit_{approach.placement} {}

  FinalFit fit() && {
    optimiser_.match(estimate_);
    while (fit_.iterations < hooks_.max_iterations &&
           (fit_.iterations < kAlways || !run_.stopped()) && iterate()) {
      if (fit_.iterations < hooks_.max_iterations) {
        if (hooks_.revise) estimate_.drift = kInfinity;  // It may have changed the matches.
        optimiser_.match(estimate_);
        estimate_.terms.clear();
      }
    }
    if (fit_.starved == nullptr && is_starved() && matcher_.gate() < optimiser_.plan().gate)
      fit_.starved = "the maximum distance of a correspondence leaves too few matches";
    describe();
    return std::move(fit_);
  }

 private:
  bool is_starved() const {
    return size_of(estimate_.correspondences) < matcher_.minimal_matches();
  }

  /// Returns whether to go on.
  bool iterate() {
    const std::optional<Placement> users = revise();
    if (is_starved() || !(users ? optimiser_.move(estimate_, *users) : step())) return false;
    ++fit_.iterations;
    if (hooks_.finished && hooks_.finished(scene_.to_user(estimate_.pose()),
                                           matcher_.described(estimate_.correspondences)))
      return false;
    return users ? estimate_.uncertainty > least_users_step() : !optimiser_.is_settled(estimate_);
  }

  bool step() {
    // Exact residuals stay valid over small steps, and reweighting costs far less than matching.
    constexpr int kReweightings = 4;
    const int rounds = optimiser_.plan().geometry->is_exact() ? kReweightings : 1;
    const Pose before = estimate_.pose();
    optimiser_.measure(estimate_);
    for (int round = 0; round < rounds; ++round) {
      if (!optimiser_.move(estimate_, optimiser_.next(estimate_, approach_.free))) return round > 0;
    }
    estimate_.uncertainty = samples_.spread().distance(before, estimate_.pose());
    return true;
  }

  /// The user's measure is unknown, and a point-to-point one creeps along the surface for ever.
  double least_users_step() const {
    constexpr double kShareOfAMatch = 0.025;
    constexpr double kRounding = 1e-12;
    std::vector<double> lengths;
    for (const int k : spread_indices(size_of(estimate_.correspondences), kPointBlock))
      lengths.push_back(
          (estimate_.correspondences[k].moved - estimate_.correspondences[k].image).norm());
    return kShareOfAMatch * median_of(std::move(lengths)) + kRounding;
  }

  /// Lets the user change the matches, and returns the user's next pose if there is one.
  std::optional<Placement> revise() {
    if (!hooks_.revise || is_starved()) return std::nullopt;
    const std::vector<Match> given = matcher_.described(estimate_.correspondences);
    std::vector<Match> matches = given;
    const std::optional<Transform> next = hooks_.revise(
        scene_.to_user(estimate_.pose()), matcher_.gate() * scene_.target().unit(), matches);
    const auto is_same = [](const Match& a, const Match& b) {
      return a.source == b.source && a.target == b.target;
    };
    if (!std::equal(given.begin(), given.end(), matches.begin(), matches.end(), is_same))
      estimate_.correspondences = matcher_.correspondences_of(matches, estimate_.placement);
    if (is_starved()) fit_.starved = "too few matches were left after the caller's rejection";
    if (!next || scene_.custom_model()) return std::nullopt;
    return next->allFinite() ? Placement{scene_.from_user(*next)} : estimate_.placement;
  }

  void describe() {
    fit_.placement = estimate_.placement;
    fit_.free_directions = approach_.free_directions;
    fit_.pairs_points = optimiser_.plan().geometry->pairs_points();
    fit_.gate = matcher_.gate();
    fit_.is_tied = approach_.is_tied;
    run_.workers().for_each(2,
                            [&](int task) { task == 0 ? describe_matches() : describe_noise(); });
  }

  void describe_matches() {
    if (&matcher_.reference() == &scene_.target()) {
      fit_.overlap = matcher_.share_of(estimate_.correspondences);
      fit_.matches = matcher_.described(estimate_.correspondences, kUsualQueries);
    } else {
      // The fit ran from the scan to the mesh, but the overlap is a share of the source.
      const Matcher forward(scene_, estimate_.pose(), optimiser_.plan(), scene_.source(),
                            kUsualQueries, run_.workers());
      Correspondences correspondences;
      forward.match(estimate_.placement, correspondences);
      fit_.overlap = forward.share_of(correspondences);
      fit_.matches = forward.described(correspondences);
    }
    fit_.matches = by_source(std::move(fit_.matches));
  }

  void describe_noise() {
    if (is_starved()) return;
    const FitPlan& plan = optimiser_.plan();
    estimate_.uncertainty = 0;
    estimate_.terms.empty() || plan.geometry->pairs_points() ? optimiser_.measure(estimate_)
                                                             : optimiser_.estimate_noise(estimate_);
    fit_.noise = estimate_.terms.front().noise;
    fit_.surface_rmse = plan.geometry->pairs_points()
                            ? std::sqrt(scene_.model().dimensions()) *
                                  deviation_of_all(estimate_.terms.front().residuals, 0)
                            : inliers_rms(estimate_.terms.front().residuals, fit_.noise);
    if (scene_.custom_model()) return;
    if (!plan.geometry->pairs_points()) {
      const int correspondences = size_of(estimate_.correspondences);
      const int rows = count_of(estimate_.terms.front().residuals);
      fit_.inlier_share = matcher_.share_of(estimate_.correspondences) * inliers_of(estimate_) /
                          std::max(correspondences, rows);
    }
    describe_uncertainty();
  }

  void describe_uncertainty() {
    // In radii. The errors of a scanner and of its calibration are alike over so much of a scan.
    constexpr double kPatch = 0.75;
    const FitPlan& plan = optimiser_.plan();
    const double variance = square(estimate_.noise());
    PlaneFit normal_equations = optimiser_.linearise(estimate_);
    if (!plan.geometry->pairs_points()) {
      normal_equations.allow_for_shared_errors(
          optimiser_.linearise_by_patch(estimate_, kPatch * samples_.spread().radius()),
          fit_.noise.slope_over_weight(estimate_.terms.front().residuals), variance);
    }
    Directions free = approach_.free;
    if (size_of(free) < fit_.free_directions) {
      // A scanner's rays meet a corridor in the same pattern wherever along it the scanner stands.
      FitPlan surfaces = plan;
      surfaces.geometry = plane_residual(samples_);
      const Optimiser planes(scene_, samples_, surfaces, estimate_.pose(), kUsualQueries,
                             run_.workers());
      normal_equations = planes.linearise(planes.estimate_at(estimate_.pose()));
      free = normal_equations.weakest(fit_.free_directions);
    }
    for (const Direction& direction : free) normal_equations.discount(direction, 0);
    for (const auto& [direction, share] : approach_.weak)
      normal_equations.discount(direction, share);
    fit_.information = information_of(scene_, estimate_.pose(), normal_equations, variance);
    const Eigen::ArrayXd constraints = normal_equations.constraints();
    fit_.uncertainty = std::sqrt(
        variance / normal_equations.weight() *
        constraints.tail(std::max(0, size_of(constraints) - size_of(free))).abs().inverse().sum());
  }

  const Scene& scene_;
  const Samples& samples_;
  const Refinement& hooks_;
  const Approach& approach_;
  Run& run_;
  Optimiser optimiser_;
  const Matcher& matcher_;
  Estimate estimate_;
  FinalFit fit_;
};

}  // namespace

FinalFit fit_finally(const Scene& scene, const Samples& samples, const Placement& start,
                     const FitPlan& plan, const Refinement& hooks, Run& run) {
  // A custom model's J is called for each query point, in every step.
  constexpr int kCustomQueries = 2000;
  Approach approach{start, plan};
  approach.plan.stated_noise = scene.stated_noise() / scene.target().unit();
  approach.plan.max_distance = hooks.max_distance / scene.target().unit();
  approach.free_directions = plan.weak_directions;
  if (scene.custom_model()) approach.queries = kCustomQueries;
  if (!plan.geometry->pairs_points() && hooks.max_iterations > 0)
    run_until([&] { return run.time_left(kLastLook) < 0 && run.cut(); },
              [&] { take_second_look(scene, samples, approach, run); });
  approach.queries = affordable_queries(scene, samples, approach, run);
  approach.plan.reciprocal = hooks.reciprocal;
  return FinalFitter(scene, samples, hooks, approach, run).fit();
}

}  // namespace pcl_ia
