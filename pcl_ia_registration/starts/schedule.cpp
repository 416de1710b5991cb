#include <pcl_ia_registration/starts/schedule.h>

#include <pcl_ia_registration/judge/copies.h>

namespace pcl_ia {
namespace {

bool has_surface(const HypothesisSet& hypotheses) {
  return hypotheses.samples().has_normals() || hypotheses.samples().is_lopsided();
}

}  // namespace

void admit_all(HypothesisSet& hypotheses) {
  if (hypotheses.scene().options().pairs) {
    const Samples& samples = hypotheses.samples();
    // Key points alone are too sparse to be judged as surfaces.
    const bool is_more_than_key_points =
        hypotheses.are_dense_surfaces() ||
        (samples.is_smooth() &&
         hypotheses.scene().part().size() > size_of(*hypotheses.scene().options().pairs));
    if (is_more_than_key_points && samples.has_normals() && !samples.is_sparse())
      hypotheses.admit(Descent::surface);
    return hypotheses.admit(Descent::points);
  }
  if (has_surface(hypotheses)) hypotheses.admit(Descent::surface);
  if (!has_surface(hypotheses) || !hypotheses.are_dense_surfaces() ||
      hypotheses.scene().options().custom_model) {
    hypotheses.admit(Descent::points);
  }
}

std::optional<Descent> next_search(const HypothesisSet& hypotheses,
                                   const std::vector<Descent>& done) {
  const Scene& scene = hypotheses.scene();
  if (done.empty()) {
    constexpr int kCheapByPoints = 5000;
    const bool is_cheap = std::max(scene.source().size(), scene.target().size()) <= kCheapByPoints;
    const bool points_first = scene.is_small() || scene.options().custom_model ||
                              !has_surface(hypotheses) || (hypotheses.is_scattered() && is_cheap);
    return points_first ? Descent::points : Descent::surface;
  }
  if (done.size() > 1) return std::nullopt;
  const Ranking ranking = rank(hypotheses);
  if (done.front() == Descent::points) {
    const bool enough = !has_surface(hypotheses) ||
                        (is_sure(scene, ranking.log_odds) && !hypotheses.samples().is_smooth());
    return enough ? std::nullopt : std::optional(Descent::surface);
  }
  // Points may fix a direction that the surfaces leave free.
  const bool worth_it = ranking.convinces() ? ranking.evidence.free_directions() > 0
                                            : !hypotheses.are_dense_surfaces();
  return worth_it ? std::optional(Descent::points) : std::nullopt;
}

bool is_search_worth_it(const HypothesisSet& hypotheses) {
  constexpr double kSurfelsForCertainLoss = 1e6;
  if (hypotheses.scene().options().instances > 0) return true;
  Ranking ranking = rank(hypotheses);
  fall_back_to_guess(hypotheses, 0, ranking);
  return !ranking.convinces() || (hypotheses.scene().options().search == Search::global &&
                                  (!hypotheses.samples().is_map() ||
                                   probability_of(-ranking.log_odds) * kSurfelsForCertainLoss >
                                       hypotheses.samples().surfels_to_search()));
}

bool is_sure(const Scene& scene, double log_odds) {
  return log_odds >= logit(std::max(kSure, scene.options().min_confidence));
}

bool is_settled(const HypothesisSet& hypotheses) {
  // The more minima are known, the less likely it is that the next one is better than them all.
  constexpr double kMinimaOfARound = 6;
  constexpr double kMostRounds = 10;
  const double rounds =
      std::clamp(size_of(hypotheses.candidates()) / kMinimaOfARound, 1.0, kMostRounds);
  const Ranking ranking = rank(hypotheses);
  // Voting knows when it has seen all copies. The other searches go on until they have enough.
  const std::size_t wanted = hypotheses.scene().options().instances;
  if (wanted > 1 && (ranking.descent == Descent::points || hypotheses.pairs() != nullptr) &&
      clear_copies(hypotheses).size() < wanted)
    return false;
  return ranking.convinces() && is_sure(hypotheses.scene(), ranking.log_odds + std::log(rounds));
}

}  // namespace pcl_ia
