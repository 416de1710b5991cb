#include <pcl_ia_registration/pipeline/close_calls.h>

#include <pcl_ia_registration/judge/measurements.h>
#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/refine/optimiser.h>
#include <pcl_ia_registration/starts/searches.h>

#include <map>

namespace pcl_ia {
namespace {

/// Of all of the whole, or of a large one where the winner puts the part. Null if either cloud's
/// colours say nothing.
std::shared_ptr<const ColourPair> colours_for(const Reading& reading, const Pose& winner) {
  constexpr double kLargestRatio = 10;
  constexpr int kMostAveraged = 400000;
  const Scene& scene = reading.scene();
  const Samples& samples = reading.samples();
  const auto channels = static_cast<int>(
      std::min(scene.colours_of(scene.part()).channels, scene.colours_of(scene.whole()).channels));
  const Box everywhere = widened(samples.box(), kInfinity);
  const Box around = winner.image_of(widened(samples.box(), samples.spread().radius()));
  std::array<std::optional<ColourField>, 2> fields;
  Workers& workers = reading.run().workers();
  workers.for_each(2, [&](int k) {
    const Cloud& cloud = k == 0 ? scene.part() : scene.whole();
    const double spacing = (k == 0 ? samples.part() : samples.whole()).spacing();
    const Box& region = k == 1 && scene.size_ratio() > kLargestRatio ? around : everywhere;
    fields[k] =
        ColourField::of(scene.coloured_points(cloud, region, kMostAveraged, workers),
                        scene.colours_of(cloud), channels, spacing, scene.is_planar(), workers);
  });
  if (!fields[0] || !fields[1]) return nullptr;
  return std::make_shared<ColourPair>(ColourPair{std::move(*fields[0]), std::move(*fields[1])});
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

/// The decision's poses in their order, and then the colours' own proposals. Each is at its maximum
/// of the joint likelihood.
std::vector<Contender> weigh_all(const Pool& pool, const Decision& decision, const FitPlan& joint,
                                 const ColourPair& colours) {
  constexpr int kQueries = 1500;
  constexpr int kMostSteps = 8;
  // The log of how many chances to be lucky the colours had: among rivals, and in their own search.
  constexpr double kLogRivals = 1;
  constexpr double kLogSearch = 4;
  const Reading& reading = *decision.winner.reading;
  const Scene& scene = reading.scene();
  Workers& workers = reading.run().workers();
  std::vector<Contender> contenders{{pool.candidates()[decision.winner.id], {}}};
  for (const Candidate* const rival : decision.rivals) {
    if (rival->reading == &reading) contenders.push_back({*rival, {}});
  }
  if (!scene.is_planar() && scene.shares_unit()) {
    for (const Pose& pose : search_by_colour(colours, scene.model(), workers))
      contenders.push_back({{{pose}}, {}});
  }

  workers.for_each(size_of(contenders), [&](int k) {
    Candidate& candidate = contenders[k].candidate;
    const Optimiser optimiser(scene, reading.samples(), joint, candidate.pose(), kQueries, workers);
    const Pose pose = optimiser.descend(candidate.pose(), joint.gate, {}, kMostSteps).pose();
    const Candidate end = reading.evaluate({pose}, Descent::surface, Origin::search);
    const bool is_new = candidate.id < 0;
    if (is_new || end.broken_limit != nullptr || !end.is_supported()) candidate = end;
    if (end.broken_limit != nullptr) candidate.log_odds = kNoSupport;
    if (!candidate.is_supported()) return;
    contenders[k].colours = weigh_colours(colours, pose);
    candidate.placement = end.placement;
    candidate.distance_from_guess = end.distance_from_guess;
    candidate.add_likelihood_ratio(contenders[k].colours.log_ratio - (k == 0   ? 0
                                                                      : is_new ? kLogSearch
                                                                               : kLogRivals));
  });
  return contenders;
}

FitPlan joint_plan(FitPlan plan, const Reading& reading, ResidualKindPtr colour) {
  plan.colour = std::move(colour);
  // In a filled region some point is near whatever the pose, so the geometry would only hold the
  // pose where it is. It is then worth no more than a match to within the spacing.
  if (reading.samples().is_scattered() && reading.scene().is_filled())
    plan.geometry_slack = reading.samples().finish().spacing();
  return plan;
}

/// Within the reading of the decision's winner.
ColourUse rank_within(Pool& pool, const Decision& decision) {
  const Candidate& winner = decision.winner;
  const Reading& reading = *winner.reading;
  const std::shared_ptr<const ColourPair> colours = colours_for(reading, winner.pose());
  if (!colours) return {};
  const FitPlan joint = joint_plan(fit_plan_for(winner), reading, colour_residual(colours));
  const std::vector<Contender> contenders = weigh_all(pool, decision, joint, *colours);

  // Among equals the earlier stays, so that a repeating pattern leaves the pose near the guess.
  const Contender* best = contenders.data();
  for (const Contender& contender : contenders) {
    if (contender.colours.log_ratio > 0 &&
        contender.candidate.log_odds > best->candidate.log_odds &&
        !best->matches_as_well_as(contender))
      best = &contender;
  }
  // Colours that are unrelated agree a little somewhere. Only decisive ones may move the pose.
  const bool is_decisive = best->colours.log_ratio >= kDecisive;
  const bool stands = decision.convinces || winner.evidence.free_directions() > 0;
  if (best->colours.log_ratio == 0 ||
      (stands && !is_decisive && !reading.coincide(winner, best->candidate.pose())))
    return {};
  // Where a pattern repeats, the others are tied with the best.
  for (const Contender& contender : contenders) {
    Candidate rival = contender.candidate;
    const double deficit = best->candidate.support() - rival.support() - kHair;
    if (&contender == best || !rival.is_supported()) continue;
    if (deficit < 0 || contender.matches_as_well_as(*best)) rival.add_likelihood_ratio(deficit);
    pool.revise(rival);
  }
  pool.revise(best->candidate);
  return {true, is_decisive ? joint.colour : nullptr};
}

}  // namespace

bool is_open_to_colours(const Decision& decision) {
  const Candidate& winner = decision.winner;
  if (!winner.reading->plan().uses_colours || !winner.is_supported()) return false;
  const FitPlan plan = fit_plan_for(winner);
  return !plan.geometry->pairs_points() &&
         (!decision.is_sure || decision.is_tied || plan.weak_directions > 0);
}

// A flat cloud may lie either way up, and each way has colours of its own.
ColourUse rank_by_colours(Pool& pool, const Decision& decision) {
  std::map<const Reading*, ColourUse> uses{{decision.winner.reading, rank_within(pool, decision)}};
  for (const Candidate* const rival : decision.rivals) {
    if (uses.count(rival->reading) == 0)
      uses[rival->reading] = rank_within(pool, pool.decide(*rival->reading));
  }
  return uses[pool.decide().winner.reading];
}

// In directions that the geometry fixes, colours would only add the camera's error of calibration.
FitPlan with_colours(FitPlan plan, const Reading& reading, const ColourUse& colours) {
  const bool is_weak = plan.weak_directions > 0 || reading.is_scattered();
  return is_weak && colours.residual ? joint_plan(std::move(plan), reading, colours.residual)
                                     : plan;
}

}  // namespace pcl_ia
