#include <pcl_ia_registration/pipeline/colour_stage.h>

#include <pcl_ia_registration/judge/colour_evidence.h>
#include <pcl_ia_registration/refine/optimiser.h>
#include <pcl_ia_registration/starts/colour_search.h>

namespace pcl_ia {
namespace {

bool is_open_to_colours(const Trial& trial, const Ranking& ranking, const FitPlan& plan) {
  constexpr double kSureOdds = 3;
  const Options& options = trial.scene().options();
  // A proof and the paper's solver speak of the geometry alone.
  if (options.ignore_colours || options.source_colours.size == 0 ||
      options.target_colours.size == 0 || options.certify || options.solver != Solver::standard ||
      plan.geometry->pairs_points() || !(ranking.evidence().score > 0) || trial.run().stopped()) {
    return false;
  }
  return ranking.odds < kSureOdds || is_tied(ranking) || plan.weak_directions > 0;
}

/// Of all of the whole, or of a large one where the winner puts the part. Null if either cloud's
/// colours say nothing.
std::shared_ptr<const ColourPair> colours_for(const Trial& trial, const Pose& winner) {
  constexpr double kLargestRatio = 10;
  constexpr int kMostAveraged = 400000;
  const Scene& scene = trial.scene();
  const Samples& samples = trial.samples();
  const auto channels = static_cast<int>(
      std::min(scene.options().source_colours.channels, scene.options().target_colours.channels));
  const Box everywhere = widened(samples.box(), kInfinity);
  const Box around = winner.image_of(widened(samples.box(), samples.spread().radius()));
  std::array<std::optional<ColourField>, 2> fields;
  Workers& workers = trial.run().workers();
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
std::vector<Pose> contenders_of(const Trial& trial, const Ranking& ranking,
                                const ColourPair& colours) {
  const Scene& scene = trial.scene();
  std::vector<Pose> poses;
  for (const Candidate& candidate : ranking.order) poses.push_back(candidate.pose());
  if (scene.model().traits().planar || !scene.shares_unit()) return poses;
  for (const Pose& pose : search_by_colour(colours, scene.model(), trial.run().workers())) {
    if (scene.options().search != Search::local ||
        trial.distance(pose, scene.guess()) < trial.samples().spread().radius() / 2) {
      poses.push_back(pose);
    }
  }
  return poses;
}

/// Colours that agree this well fix a pose by themselves.
constexpr double kDecisive = 15;
/// The log odds that a factor of e in the geometry's score is worth.
constexpr double kOddsOfScore = 6;

struct Contender {
  Candidate candidate;
  ColourAgreement colours;
  /// The log of its odds over those that the geometry alone gave its winner.
  double gain = -kInfinity;

  /// Its colours are as good as another's, wherever they overlap: a pattern repeats.
  bool matches_as_well_as(const Contender& other) const {
    constexpr double kNearlyAll = 0.9;
    constexpr double kLeastOverlap = 0.1;  // Of the other's, to which the ratios are in proportion.
    return colours.log_ratio >= std::max(kDecisive, kLeastOverlap * other.colours.log_ratio) &&
           colours.correlation >= kNearlyAll * other.colours.correlation;
  }
};

/// Each at its maximum of the joint likelihood.
std::vector<Contender> weigh_all(const Trial& trial, const Ranking& ranking, const FitPlan& joint,
                                 const ColourPair& colours) {
  constexpr int kQueries = 1500;
  constexpr int kMostSteps = 8;
  // The log of how many chances to be lucky the colours had: among rivals, and in their own search.
  constexpr double kLogRivals = 1;
  constexpr double kLogSearch = 4;
  const std::vector<Pose> starts = contenders_of(trial, ranking, colours);
  Workers& workers = trial.run().workers();
  const Refinement no_hooks;
  std::vector<Contender> contenders(starts.size());
  workers.for_each(size_of(starts), [&](int k) {
    const Optimiser optimiser(trial.scene(), trial.samples(), joint, starts[k], no_hooks, kQueries,
                              workers);
    const Pose pose = optimiser.descend(starts[k], joint.gate, {}, kMostSteps).pose();
    const std::optional<Candidate> weighed = trial.weigh({pose}, Descent::surface, Origin::search);
    if (!weighed || weighed->broken_limit != nullptr || !(weighed->by(ranking.test).score > 0))
      return;
    const bool is_ranked = k < size_of(ranking.order);
    const double score = (is_ranked ? ranking.order[k] : *weighed).by(ranking.test).score;
    const ColourAgreement agreement = weigh_colours(colours, pose);
    contenders[k] = {*weighed, agreement,
                     agreement.log_ratio +
                         kOddsOfScore * std::log(score / ranking.evidence().score) -
                         (k == 0      ? 0
                          : is_ranked ? kLogRivals
                                      : kLogSearch)};
  });
  return contenders;
}

/// Lists the best first, and scores the others by their odds against it.
void reorder(const Trial& trial, const std::vector<Contender>& contenders, const Contender& best,
             Ranking& ranking) {
  ranking.order.assign(1, best.candidate);
  for (const Contender& contender : contenders) {
    const auto is_same = [&](const Candidate& listed) {
      return coincide(trial, ranking, listed.pose(), contender.candidate.pose());
    };
    if (contender.gain == -kInfinity ||
        std::any_of(ranking.order.begin(), ranking.order.end(), is_same))
      continue;
    const double share = contender.matches_as_well_as(best)
                             ? 1
                             : std::exp(std::min(0.0, contender.gain - best.gain) / kOddsOfScore);
    ranking.order.push_back(contender.candidate);
    ranking.order.back().by(ranking.test).score = share * ranking.evidence().score;
  }
  std::stable_sort(ranking.order.begin() + 1, ranking.order.end(),
                   [&](const Candidate& a, const Candidate& b) {
                     return a.by(ranking.test).score > b.by(ranking.test).score;
                   });
}

}  // namespace

bool consult_colours(const Trial& trial, Ranking& ranking, FitPlan& plan) {
  if (!is_open_to_colours(trial, ranking, plan)) return false;
  const std::shared_ptr<const ColourPair> colours = colours_for(trial, ranking.winner().pose());
  if (!colours) return false;
  FitPlan joint = plan;
  joint.colour = colour_residual(colours);
  const std::vector<Contender> contenders = weigh_all(trial, ranking, joint, *colours);
  // Among equals the earlier stays, so that a repeating pattern leaves the pose near the guess.
  const Contender* best = contenders.data();
  for (const Contender& contender : contenders) {
    if (contender.colours.log_ratio > 0 && contender.gain > best->gain &&
        !best->matches_as_well_as(contender))
      best = &contender;
  }
  // Colours that are unrelated agree a little somewhere. Only firm ones may move the pose.
  const bool moves = !coincide(trial, ranking, best->candidate.pose(), ranking.winner().pose());
  if (best->colours.log_ratio == 0 ||
      (moves && ranking.convinces() && best->colours.log_ratio < kDecisive))
    return false;

  ranking.odds += best->gain;
  reorder(trial, contenders, *best, ranking);
  plan = plan_for(trial, ranking);
  // In directions that the geometry fixes, they would only add the camera's error of calibration.
  if (plan.weak_directions > 0 && best->colours.log_ratio >= kDecisive) plan.colour = joint.colour;
  return true;
}

}  // namespace pcl_ia
