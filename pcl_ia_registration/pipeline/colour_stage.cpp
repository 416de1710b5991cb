#include <pcl_ia_registration/pipeline/colour_stage.h>

#include <pcl_ia_registration/judge/colour_evidence.h>
#include <pcl_ia_registration/pipeline/planning.h>
#include <pcl_ia_registration/refine/optimiser.h>
#include <pcl_ia_registration/starts/colour_search.h>
#include <pcl_ia_registration/starts/schedule.h>

namespace pcl_ia {
namespace {

bool is_open_to_colours(const HypothesisSet& hypotheses, const Ranking& ranking,
                        const FitPlan& plan) {
  const Options& options = hypotheses.scene().options();
  // A proof, given pairs and the paper's solver speak of the geometry alone.
  if (options.ignore_colours || options.source_colours.size == 0 ||
      options.target_colours.size == 0 || options.certify || options.pairs ||
      options.solver != Solver::standard || plan.geometry->pairs_points() ||
      !ranking.winner().is_supported() || hypotheses.run().stopped()) {
    return false;
  }
  return !is_sure(hypotheses.scene(), ranking.log_odds) || ranking.is_tied() ||
         plan.weak_directions > 0;
}

/// Of all of the whole, or of a large one where the winner puts the part. Null if either cloud's
/// colours say nothing.
std::shared_ptr<const ColourPair> colours_for(const HypothesisSet& hypotheses, const Pose& winner) {
  constexpr double kLargestRatio = 10;
  constexpr int kMostAveraged = 400000;
  const Scene& scene = hypotheses.scene();
  const Samples& samples = hypotheses.samples();
  const auto channels = static_cast<int>(
      std::min(scene.options().source_colours.channels, scene.options().target_colours.channels));
  const Box everywhere = widened(samples.box(), kInfinity);
  const Box around = winner.image_of(widened(samples.box(), samples.spread().radius()));
  std::array<std::optional<ColourField>, 2> fields;
  Workers& workers = hypotheses.run().workers();
  workers.for_each(2, [&](int k) {
    const Cloud& cloud = k == 0 ? scene.part() : scene.whole();
    const double spacing = (k == 0 ? samples.part() : samples.whole()).spacing();
    const Box& region = k == 1 && scene.size_ratio() > kLargestRatio ? around : everywhere;
    fields[k] = ColourField::of(scene.coloured_points(cloud, region, kMostAveraged, workers),
                                scene.colours_of(cloud), channels, spacing,
                                scene.model().traits().planar, workers);
  });
  if (!fields[0] || !fields[1]) return nullptr;
  return std::make_shared<ColourPair>(ColourPair{std::move(*fields[0]), std::move(*fields[1])});
}

/// The ranking's poses in their order, and then the colours' own proposals.
std::vector<Pose> contenders_of(const HypothesisSet& hypotheses, const Ranking& ranking,
                                const ColourPair& colours) {
  const Scene& scene = hypotheses.scene();
  std::vector<Pose> poses;
  for (const Candidate& candidate : ranking.order) poses.push_back(candidate.pose());
  if (scene.model().traits().planar || !scene.shares_unit()) return poses;
  for (const Pose& pose : search_by_colour(colours, scene.model(), hypotheses.run().workers())) {
    if (scene.options().search != Search::local ||
        hypotheses.distance(pose, scene.guess()) < hypotheses.samples().spread().radius() / 2) {
      poses.push_back(pose);
    }
  }
  return poses;
}

/// Colours that agree this well fix a pose by themselves.
constexpr double kDecisive = 15;

struct Contender {
  /// With the colours' likelihood ratio. It is not supported if the geometry rules it out.
  Candidate candidate;
  ColourAgreement colours;

  /// Its colours are as good as another's, wherever they overlap: a pattern repeats.
  bool matches_as_well_as(const Contender& other) const {
    constexpr double kNearlyAll = 0.9;
    constexpr double kLeastOverlap = 0.1;  // Of the other's, to which the ratios are in proportion.
    return colours.log_ratio >= std::max(kDecisive, kLeastOverlap * other.colours.log_ratio) &&
           colours.correlation >= kNearlyAll * other.colours.correlation;
  }
};

/// Each at its maximum of the joint likelihood.
std::vector<Contender> weigh_all(const HypothesisSet& hypotheses, const Ranking& ranking,
                                 const FitPlan& joint, const ColourPair& colours) {
  constexpr int kQueries = 1500;
  constexpr int kMostSteps = 8;
  // The log of how many chances to be lucky the colours had: among rivals, and in their own search.
  constexpr double kLogRivals = 1;
  constexpr double kLogSearch = 4;
  const std::vector<Pose> starts = contenders_of(hypotheses, ranking, colours);
  Workers& workers = hypotheses.run().workers();
  const Refinement no_hooks;
  std::vector<Contender> contenders(starts.size());
  workers.for_each(size_of(starts), [&](int k) {
    const Optimiser optimiser(hypotheses.scene(), hypotheses.samples(), joint, starts[k], no_hooks,
                              kQueries, workers);
    const Pose pose = optimiser.descend(starts[k], joint.gate, {}, kMostSteps).pose();
    const std::optional<Candidate> end =
        hypotheses.evaluate({pose}, Descent::surface, Origin::search);
    if (!end || end->broken_limit != nullptr || !end->is_supported()) return;
    const bool is_ranked = k < size_of(ranking.order);
    Contender& contender = contenders[k];
    contender = {is_ranked ? ranking.order[k] : *end, weigh_colours(colours, pose)};
    contender.candidate.placement = end->placement;
    contender.candidate.add_likelihood_ratio(contender.colours.log_ratio - (k == 0 ? 0
                                                                            : is_ranked
                                                                                ? kLogRivals
                                                                                : kLogSearch));
  });
  return contenders;
}

/// The best and then the others by their odds. Where a pattern repeats, they are tied with it.
std::vector<Candidate> in_order(const std::vector<Contender>& contenders, const Contender& best) {
  std::vector<Candidate> sorted{best.candidate};
  for (const Contender& contender : contenders) {
    if (&contender == &best || !contender.candidate.is_supported()) continue;
    Candidate& rival = sorted.emplace_back(contender.candidate);
    const double deficit = best.candidate.support() - rival.support();
    if (deficit < 0 || contender.matches_as_well_as(best)) rival.add_likelihood_ratio(deficit);
  }
  std::stable_sort(sorted.begin() + 1, sorted.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  return sorted;
}

FitPlan with_colours(const HypothesisSet& hypotheses, FitPlan plan, ResidualKindPtr colour) {
  const Scene& scene = hypotheses.scene();
  plan.colour = std::move(colour);
  // In a filled region some point is near whatever the pose, so the geometry would only hold the
  // pose where it is. It is then worth no more than a match to within the spacing.
  if (hypotheses.samples().is_scattered() && scene.part().prepared().is_filled() &&
      scene.whole().prepared().is_filled())
    plan.geometry_slack = hypotheses.samples().finish().spacing();
  return plan;
}

}  // namespace

bool consult_colours(const HypothesisSet& hypotheses, Ranking& ranking, FitPlan& plan) {
  if (!is_open_to_colours(hypotheses, ranking, plan)) return false;
  const std::shared_ptr<const ColourPair> colours =
      colours_for(hypotheses, ranking.winner().pose());
  if (!colours) return false;
  const FitPlan joint = with_colours(hypotheses, plan, colour_residual(colours));
  const std::vector<Contender> contenders = weigh_all(hypotheses, ranking, joint, *colours);
  // Among equals the earlier stays, so that a repeating pattern leaves the pose near the guess.
  const Contender* best = contenders.data();
  for (const Contender& contender : contenders) {
    if (contender.colours.log_ratio > 0 &&
        contender.candidate.log_odds > best->candidate.log_odds &&
        !best->matches_as_well_as(contender))
      best = &contender;
  }
  // Colours that are unrelated agree a little somewhere. Only firm ones may move the pose.
  const bool moves =
      !coincide(hypotheses, ranking, best->candidate.pose(), ranking.winner().pose());
  if (best->colours.log_ratio == 0 ||
      (moves && ranking.convinces() && best->colours.log_ratio < kDecisive))
    return false;

  std::vector<Candidate> sorted = in_order(contenders, *best);
  sorted.insert(sorted.end(), ranking.copies.begin(), ranking.copies.end());
  rank_as(hypotheses, sorted, ranking);
  plan = plan_for(hypotheses, ranking);
  // In directions that the geometry fixes, they would only add the camera's error of calibration.
  const bool is_weak = plan.weak_directions > 0 || hypotheses.is_scattered();
  if (is_weak && best->colours.log_ratio >= kDecisive)
    plan = with_colours(hypotheses, plan, joint.colour);
  return true;
}

}  // namespace pcl_ia
