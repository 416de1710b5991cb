#include <pcl_ia_registration/judge/agenda.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// A cloud has hardly any surface. A sparse part cannot show that, so the whole must.
bool is_scattered(const Trial& trial) {
  // The two faces of a thin model are not smooth in a sample that merges them.
  if (trial.applies(Test::visibility)) return false;
  return trial.samples().is_sparse() ? trial.scene().whole().prepared().solid_share() > 0.75
                                     : trial.samples().smooth_share() < 0.2;
}

bool has_surface(const Trial& trial) {
  return trial.samples().has_normals() || trial.samples().is_lopsided();
}

int larger_size(const Scene& scene) {
  return std::max(scene.source().size(), scene.target().size());
}

}  // namespace

bool is_smooth(const Samples& samples) {
  return samples.has_normals() && samples.smooth_share() >= 0.6;
}

bool are_dense_surfaces(const Trial& trial) {
  constexpr int kDense = 3000;
  return !is_scattered(trial) && larger_size(trial.scene()) > kDense;
}

void admit_all(Trial& trial) {
  if (has_surface(trial)) trial.admit(Descent::surface);
  if (!has_surface(trial) || !are_dense_surfaces(trial) || trial.scene().options().custom_model)
    trial.admit(Descent::points);
}

std::optional<Descent> next_search(const Trial& trial, const std::vector<Descent>& done) {
  const Scene& scene = trial.scene();
  if (done.empty()) {
    constexpr int kCheapByPoints = 5000;
    const bool points_first = scene.is_small() || scene.options().custom_model ||
                              !has_surface(trial) ||
                              (is_scattered(trial) && larger_size(scene) <= kCheapByPoints);
    return points_first ? Descent::points : Descent::surface;
  }
  if (done.size() > 1) return std::nullopt;
  const Ranking ranking = rank(trial);
  if (done.front() == Descent::points) {
    const bool enough =
        !has_surface(trial) || (ranking.convinces() && !is_smooth(trial.samples()) &&
                                (scene.is_small() || ranking.evidence().share > 0.5));
    return enough ? std::nullopt : std::optional(Descent::surface);
  }
  // Points may fix a direction that the surfaces leave free.
  const bool worth_it =
      ranking.convinces() ? ranking.evidence().free_directions > 0 : !are_dense_surfaces(trial);
  return worth_it ? std::optional(Descent::points) : std::nullopt;
}

bool is_worth_splitting(const Trial& trial) {
  const Options& options = trial.scene().options();
  if (!trial.admits(Descent::surface) || options.search == Search::local) return false;
  // Where much of the part has no counterpart, the least energy is seldom the right pose.
  return options.solver == Solver::concave ||
         (rank(trial).test == Test::containment && !rank(trial).convinces());
}

bool is_beyond_doubt(const Candidate& candidate) {
  const Evidence& evidence = candidate.by(Test::coincidence);
  return evidence.odds >= evidence.score / 2;
}

bool is_settled(const Trial& trial, Descent descent) {
  const Ranking ranking = rank(trial);
  const Candidate& best = ranking.winner();
  if (descent == Descent::points) {
    // Either found again and again, or leaving nothing to match.
    return is_beyond_doubt(best) && (best.arrivals >= 3 || best.by(Test::coincidence).share > 0.9);
  }
  if (ranking.test == Test::coincidence) return ranking.convinces();
  // Odds that wrong poses seldom reach, in a minimum that was found more than once.
  constexpr double kClearlyContained = 0.5;
  constexpr double kStrong = 3;
  constexpr double kOverwhelming = 2.5;
  if (ranking.test == Test::containment)
    return ranking.odds > kClearlyContained && best.arrivals >= 2;
  const Evidence& evidence = ranking.evidence();
  // A model shows half of itself at most, so there it is the lack of contradiction that tells.
  const bool is_whole = ranking.test == Test::visibility ? evidence.is_clean : evidence.share > 0.5;
  const bool is_overwhelming = ranking.convinces() && evidence.odds >= kOverwhelming && is_whole;
  return is_overwhelming || (ranking.odds >= kStrong && best.arrivals >= 3);
}

}  // namespace pcl_ia
