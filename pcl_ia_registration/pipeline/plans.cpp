#include <pcl_ia_registration/pipeline/plans.h>

#include <pcl_ia_registration/support/effort.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Rules rules_for(const Options& options, const Scene& scene) {
  const bool has_matches = scene.requested_matches() > 0;
  Rules rules{has_guess(options), options.allow_mirror, options.min_confidence,
              log_odds_at(std::max(kDefaultMinConfidence, options.min_confidence))};
  // Whoever gives n_p wants the least energy, unless a pose is well above even odds.
  if (scene.is_small() && has_matches)
    rules.convincing = std::max(rules.convincing, kClearlyBetter);
  if (options.solver == Solver::published) {
    rules.energy = EnergyDecides::always;
  } else if (options.certify && (options.pairs || scene.is_small())) {
    rules.energy = has_matches ? EnergyDecides::always : EnergyDecides::if_doubtful;
  } else if (!options.pairs && scene.is_small() && options.search != Search::local) {
    rules.energy = EnergyDecides::for_doubtful_points;
  }
  return rules;
}

Promises promises_for(const Options& options, const Scene& scene) {
  constexpr double kNoGate = 1e18;  // Callers write "none" as the root of a type's largest value.
  constexpr double kMostOddsToLeave = 100;
  Promises promises;
  // A proof and the paper's algorithm speak of the optimum, wherever it is.
  promises.stays_if_refused = (has_guess(options) || options.refinement.max_distance < kNoGate) &&
                              !options.certify && options.solver != Solver::published;
  if (options.search == Search::local) {
    promises.reach = 1;
  } else if (has_guess(options)) {
    promises.odds_to_leave =
        std::log(std::min(9 * std::sqrt(scene.size_ratio()), kMostOddsToLeave));
    promises.most_free_to_leave = 1;
  }
  return promises;
}

SearchPlan search_plan_for(const Options& options, Extent extent, const Scene& scene,
                           const Samples& samples) {
  constexpr int kCheapByPoints = 5000;
  const Effort effort = options.effort;
  SearchPlan plan{options.solver == Solver::standard, options.search,
                  has_guess(options) || samples.is_map(), extent != Extent::rest,
                  by_effort(effort, 40, 120, 1000)};
  const bool has_surface = samples.has_normals() || samples.is_lopsided();
  const bool are_dense_surfaces = !samples.is_scattered() && scene.is_dense();
  const bool is_cheap = std::max(scene.source().size(), scene.target().size()) <= kCheapByPoints;
  if (!has_surface) {
    plan.descents = {Descent::points};
  } else if (scene.is_small() || options.custom_model || (samples.is_scattered() && is_cheap)) {
    plan.descents = {Descent::points, Descent::surface};
  } else {
    plan.descents = {Descent::surface, Descent::points};
  }
  if (options.pairs) {
    // Key points alone are too sparse to be judged as surfaces.
    const bool has_more = are_dense_surfaces ||
                          (samples.is_smooth() && scene.part().size() > size_of(*options.pairs));
    if (has_more && samples.has_normals() && !samples.is_sparse()) plan.judges = {Descent::surface};
    plan.judges.push_back(Descent::points);
  } else if (!plan.has_starts) {
    if (has_surface) plan.judges = {Descent::surface};
    if (!has_surface || !are_dense_surfaces || options.custom_model)
      plan.judges.push_back(Descent::points);
  }
  plan.copies = options.instances;
  plan.references = by_effort(effort, 80, 1000, 3000);
  plan.references_a_copy = by_effort(effort, 10, 30, 200);
  plan.scale_steps = scene.shares_unit() ? 1 : by_effort(effort, 6, 14, 24);
  // Along smooth curves near misses are no surprise, so a search by points tells little.
  plan.seeds =
      samples.is_smooth() ? by_effort(effort, 8, 16, 128) : by_effort(effort, 32, 192, 1024);
  plan.pair_rounds = by_effort(effort, 12, 48, 600);
  return plan;
}

SolverPlan solver_plan_for(const Options& options, const Scene& scene) {
  // Only who asks for a proof, or for the solver alone, sets its gap.
  const double gap =
      options.certify || options.solver == Solver::concave ? options.gap : Options().gap;
  SolverPlan plan{options.solver,
                  options.effort,
                  options.assignment,
                  options.epsilon,
                  options.max_facets,
                  options.certify,
                  gap,
                  options.within};
  // Against all points of a dense cloud, a source that may shrink has no energy at all.
  const bool must_be_dense = scene.model().traits().scales || options.pairs ||
                             options.solver == Solver::published || options.solver == Solver::inner;
  plan.is_dense = must_be_dense || scene.is_small();
  plan.is_sparse_if_tracked = !must_be_dense && has_guess(options) && !options.certify &&
                              scene.requested_matches() == 0 && options.solver == Solver::standard;
  return plan;
}

/// Scales at which the source may be a small piece of the target, likeliest first.
std::vector<double> piece_scales_for(const Scene& scene, Effort effort) {
  constexpr double kStep = 1.3;     // Each search covers a tenth either way, and descends further.
  constexpr double kLargest = 0.6;  // Of the target's radius. The first search finds larger pieces.
  constexpr double kFewestSpacings = 15;  // Of the target's, in the piece's radius.
  if (scene.shares_unit() || scene.model().traits().distorts || scene.is_small()) return {};
  // Both clouds have radius 1, so a scale is the piece's radius.
  const double to_user = scene.target().unit() / scene.source().unit();
  const double least =
      std::max(kFewestSpacings * scene.target().spacing(), scene.model().scales().min);
  const double most = std::min(kLargest, scene.model().scales().max);
  std::vector<double> scales;
  for (double scale = most; scale * std::sqrt(kStep) >= least; scale /= kStep)
    scales.push_back(scale * to_user);
  // Large pieces are quickest to look for. But clouds of one place often have about the same
  // spacing, so that scale goes first.
  const double hint = to_user * scene.target().spacing() / scene.source().spacing();
  const auto hinted = std::find_if(scales.begin(), scales.end(), [&](double scale) {
    return std::abs(std::log(scale / hint)) <= std::log(kStep) / 2;
  });
  if (hinted != scales.end()) std::rotate(scales.begin(), hinted, hinted + 1);
  scales.resize(std::min(size_of(scales), by_effort(effort, 3, 10, 24)));
  return scales;
}

}  // namespace

bool has_guess(const Options& options) {
  return options.identity_is_guess || options.evaluate || !options.guess.isIdentity(0) ||
         options.search != Search::global;
}

bool reads_windows(const Options& options) {
  // The rest ask about all points, or name some.
  return options.search != Search::global && !options.custom_model &&
         !make_model(options.model)->traits().scales && !options.certify && !options.pairs &&
         options.matches == 0 && options.overlap == 0 && !options.distances &&
         !options.allow_mirror && options.source_mesh.sample().coordinates.empty() &&
         options.target_mesh.sample().coordinates.empty();
}

Plan plan_for(const Options& options, const Interpretation& interpretation, const Scene& scene,
              const Samples& samples) {
  Plan plan{interpretation, rules_for(options, scene), promises_for(options, scene),
            search_plan_for(options, interpretation.extent, scene, samples),
            solver_plan_for(options, scene)};
  // Given pairs and the paper's solvers speak of the points alone, as they are.
  const bool is_free = options.solver == Solver::standard && !options.pairs;
  const bool is_built_in = !options.custom_model;
  const bool looks_far = options.search != Search::local && interpretation.extent != Extent::window;
  if (is_free && is_built_in && looks_far)
    plan.piece_scales = piece_scales_for(scene, options.effort);
  plan.reads_outlines = is_free && is_built_in && !options.certify && scene.is_dense() &&
                        scene.requested_matches() == 0 && !samples.is_sparse() && scene.is_filled();
  // No angle lies between a pose and a mirror image, so a limit on it keeps the guess's handedness.
  const bool may_turn_over = looks_far && options.max_rotation >= kPi;
  plan.searches_mirror = may_turn_over && options.allow_mirror;
  plan.tests_mirror = may_turn_over && !options.allow_mirror && is_free && is_built_in &&
                      samples.has_normals() && !scene.model().traits().distorts;
  plan.compares_close_rivals = is_free;
  plan.uses_colours = is_free && !options.certify && !options.ignore_colours &&
                      options.source_colours.size > 0 && options.target_colours.size > 0;
  plan.refinement = options.refinement;
  if (options.evaluate)
    plan.refinement = {Refinement().max_iterations, options.refinement.max_distance,
                       options.refinement.reciprocal};
  if (options.solver == Solver::published) plan.refinement.max_iterations = 0;
  plan.reports_distances = options.distances;
  plan.evaluates = options.evaluate;
  plan.probes_refusal = is_free && is_built_in && options.search != Search::local &&
                        options.time_limit == kInfinity && !options.certify;
  return plan;
}

FitPlan fit_plan_for(const Candidate& candidate) {
  const Reading& reading = *candidate.reading;
  const Scene& scene = reading.scene();
  const Samples& samples = reading.samples();
  const bool is_surface = candidate.explained_by == Descent::surface;
  FitPlan plan{point_residual(scene.model().dimensions())};
  plan.is_near_guess = candidate.is_near_guess();
  if (!is_surface && reading.pairs() != nullptr) {
    plan.assign = [&given = *reading.pairs()](const Placement& placement) {
      Matching matching;
      for (const BoundModel::Image& inlier : given.consensus_at(placement).inliers) {
        const GivenPair& pair = given.pairs()[inlier.point];
        matching.push_back({pair.part_index, pair.whole_index});
      }
      return matching;
    };
    return plan;
  }
  // Points that correspond fix every direction. But a scanner's rays meet a corridor in the same
  // pattern wherever along it the scanner stands.
  if (is_surface || reading.are_dense_surfaces())
    plan.weak_directions = candidate.evidence.free_directions();
  if (!is_surface) {
    constexpr double kForTheMove = 1.2;  // The fit moves the points a little.
    const Consensus found = reading.points().consensus_at(candidate.placement);
    plan.gate = found.surprise > 0 ? kForTheMove * found.gate : scene.whole().spacing();
    return plan;
  }
  plan.gate = std::max(samples.finish().spacing(), 2 * scene.whole().spacing());
  if (scene.custom_model()) return plan;
  plan.geometry = surface_residual(scene, samples);
  if (plan.weak_directions > 0 && !plan.geometry->is_exact())
    plan.silhouette = reading.silhouette();
  plan.geometry = with_outline(plan.geometry, scene, plan.silhouette);
  // The user's n_p is a share of the points.
  if (scene.requested_matches() == 0 && !plan.geometry->is_exact())
    plan.even_spacing = (scene.is_swapped() ? samples.finish() : samples.part()).spacing();
  // Noise that exceeds the spacing carries points far, and leaves no normals to go by.
  if (reading.is_scattered() && !plan.geometry->is_exact()) {
    constexpr double kWiderGate = 4;
    plan.geometry = scatter_residual(samples, scene.model().dimensions());
    plan.gate *= kWiderGate;
    plan.weak_directions = 0;
    plan.even_spacing = 0;
  } else {
    plan.keeps_matches = plan.weak_directions == 0;
  }
  return plan;
}

}  // namespace pcl_ia
