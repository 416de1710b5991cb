#include <pcl_ia_registration/judge/ranking.h>

#include <pcl_ia_registration/judge/copies.h>

namespace pcl_ia {
namespace {

/// After a search, the other minima show what chance reaches on these very clouds.
void measure_search(const HypothesisSet& hypotheses, Ranking& ranking) {
  const Candidate& winner = ranking.winner();
  std::vector<double> leads;
  for (const Candidate& other : ranking.order) {
    if (size_of(leads) < 3 && are_rivals(hypotheses, winner.pose(), other.pose()))
      leads.push_back(winner.log_odds - other.log_odds);
  }
  if (leads.empty()) leads.push_back(-kNoSupport);
  ranking.evidence[Measure::lead] = leads.front();
  ranking.evidence[Measure::lead_over_chance] = leads.back();
  ranking.evidence[Measure::arrivals] = std::log(winner.arrivals);
  ranking.evidence[Measure::minima] = std::log1p(size_of(hypotheses.candidates()));
}

/// Points are paired where they explain the pose, or where there is nothing else to go by.
Descent descent_for(const HypothesisSet& hypotheses, const Candidate& best) {
  if (!hypotheses.admits(Descent::surface)) return Descent::points;
  if (!hypotheses.admits(Descent::points)) return Descent::surface;
  if (hypotheses.pairs() != nullptr) return best.descent;
  const bool are_few_points = hypotheses.scene().is_small() && !hypotheses.samples().is_smooth();
  return log_odds_of(OddsTerm::points, best.evidence, false) >= 0 ||
                 (are_few_points && best.log_odds < 0)
             ? Descent::points
             : Descent::surface;
}

/// The guess's own minimum, if a far pose with higher odds has not earned its place.
const Candidate* guess_that_holds(const HypothesisSet& hypotheses, const Ranking& ranking,
                                  const std::vector<Candidate>& sorted) {
  const Candidate& far = ranking.winner();
  const double margin = ranking.convinces() ? kClearlyBetter : kFarBetter;
  bool is_best = true;
  for (const Candidate& own : sorted) {
    if (own.origin != Origin::guess || !hypotheses.is_near_guess(own.pose())) continue;
    if (hypotheses.travel_of(far.pose()) > 2 * hypotheses.travel_of(own.pose()) &&
        (far.only_slides_from(own, hypotheses.are_dense_surfaces()) ||
         (is_best && far.support() < own.support() + margin))) {
      return &own;
    }
    is_best = false;
  }
  return nullptr;
}

/// A minimum near the guess that the data do not rule out.
bool is_plausible_near_guess(const HypothesisSet& hypotheses, const Candidate& candidate) {
  return candidate.broken_limit == nullptr && candidate.log_odds > -kFarBetter &&
         hypotheses.is_near_guess(candidate.pose());
}

/// The log odds that a pose needs. To leave a guess it needs more, the larger the whole, and it
/// must name a place.
double bar_for(const HypothesisSet& hypotheses, const Candidate& candidate) {
  constexpr double kMostOddsToLeave = 100;
  const Scene& scene = hypotheses.scene();
  const double bar = logit(scene.options().min_confidence);
  if (!scene.has_guess() || scene.options().search == Search::local ||
      hypotheses.is_near_guess(candidate.pose()))
    return bar;
  if (candidate.descent == Descent::surface && candidate.evidence.free_directions() > 1)
    return -kNoSupport;
  return std::max(bar, std::log(std::min(2 * std::sqrt(scene.size_ratio()), kMostOddsToLeave)));
}

Candidate at_the_guess(const HypothesisSet& hypotheses) {
  const Pose& guess = hypotheses.scene().guess();
  return {hypotheses.admits(Descent::points) && hypotheses.pairs() == nullptr
              ? hypotheses.points().probes().adopt(guess)
              : Placement{guess}};
}

}  // namespace

bool Ranking::is_tied() const {
  return winner().is_supported() &&
         std::any_of(order.begin() + 1, order.end(), [&](const Candidate& rival) {
           return rival.is_supported() && rival.support() > winner().support() - kClearlyBetter;
         });
}

bool is_held_at_guess(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Candidate& winner = ranking.winner();
  return hypotheses.scene().has_guess() && winner.origin == Origin::guess &&
         ranking.order.size() > 1 && ranking.order[1].log_odds > winner.log_odds &&
         ranking.order[1].only_slides_from(winner, hypotheses.are_dense_surfaces());
}

bool coincide(const HypothesisSet& hypotheses, const Ranking& ranking, const Pose& a,
              const Pose& b) {
  return hypotheses.distance(a, b) <= hypotheses.resolution(ranking.descent);
}

bool are_rivals(const HypothesisSet& hypotheses, const Pose& one, const Pose& other) {
  constexpr double kElsewhere = 0.15;  // In radii of the part.
  const double apart = hypotheses.distance(one, other) / hypotheses.samples().spread().radius();
  // A scan may lie on itself after a short slide too, but a closed model only by a symmetry.
  return apart > kElsewhere && !((2 * apart > 1 || hypotheses.model_in_scene()) &&
                                 is_symmetry_of_part(hypotheses.scene(), hypotheses.samples(),
                                                     one.inverse().after(other)));
}

void rank_as(const HypothesisSet& hypotheses, const std::vector<Candidate>& sorted,
             Ranking& ranking) {
  constexpr std::size_t kMostRanked = 8;
  ranking.order.clear();
  ranking.copies.clear();
  for (std::size_t k = 0; k < sorted.size() && ranking.order.size() < kMostRanked; ++k) {
    const auto is_same = [&](const Candidate& better) {
      return coincide(hypotheses, ranking, better.pose(), sorted[k].pose());
    };
    if (std::any_of(ranking.order.begin(), ranking.order.end(), is_same)) continue;
    // Nor is a worse pose of another copy.
    const auto explains = [&](const Candidate& copy) {
      return exclude_each_other(hypotheses, copy, sorted[k]);
    };
    if (std::any_of(ranking.copies.begin(), ranking.copies.end(), explains)) continue;
    const bool is_copy = k > 0 && is_another_copy(hypotheses, sorted.front(), sorted[k]);
    (is_copy ? ranking.copies : ranking.order).push_back(sorted[k]);
  }
  ranking.evidence = ranking.winner().evidence;
  if (hypotheses.was_searched && !hypotheses.run().stopped() &&
      !is_held_at_guess(hypotheses, ranking))
    measure_search(hypotheses, ranking);
  ranking.log_odds = log_odds_of(ranking.evidence, hypotheses.is_planar());
}

void overrule(const HypothesisSet& hypotheses, Ranking& ranking, const Candidate& winner) {
  if (coincide(hypotheses, ranking, ranking.winner().pose(), winner.pose())) {
    ranking.order.front().placement = winner.placement;
    return;
  }
  std::vector<Candidate> sorted{winner};
  ranking.append_to(sorted);
  rank_as(hypotheses, sorted, ranking);
}

bool fall_back_to_guess(const HypothesisSet& hypotheses, double allowance, Ranking& ranking) {
  const Pose pose = ranking.winner().pose();
  const bool may_stand = !hypotheses.scene().must_stay_if_refused() ||
                         ranking.log_odds + allowance >= bar_for(hypotheses, ranking.winner()) ||
                         hypotheses.travel_of(pose) == 0 ||
                         is_plausible_near_guess(hypotheses, ranking.winner());
  if (may_stand && !hypotheses.is_out_of_reach(pose)) return false;
  std::vector<Candidate> sorted{at_the_guess(hypotheses)};
  for (const Candidate& candidate : hypotheses.candidates()) {
    if (is_plausible_near_guess(hypotheses, candidate) && candidate.log_odds > sorted[0].log_odds)
      sorted[0] = candidate;
  }
  ranking.append_to(sorted);
  ranking.descent = descent_for(hypotheses, sorted.front());
  rank_as(hypotheses, sorted, ranking);
  ranking.has_fallen_back = true;
  return true;
}

Ranking rank(const HypothesisSet& hypotheses) {
  Ranking ranking;
  ranking.bar = logit(std::max(kDefaultMinConfidence, hypotheses.scene().options().min_confidence));
  // Whoever gives n_p wants the least energy, unless a pose is well above even odds.
  if (hypotheses.scene().is_small() && hypotheses.scene().requested_matches() > 0)
    ranking.bar = std::max(ranking.bar, kClearlyBetter);
  std::vector<Candidate> sorted;
  for (const Candidate& candidate : hypotheses.candidates()) {
    if (candidate.broken_limit == nullptr) {
      sorted.push_back(candidate);
    } else if (!ranking.barred || candidate.log_odds > ranking.barred->log_odds) {
      ranking.barred = candidate;
    }
  }
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  if (sorted.empty()) sorted.push_back(at_the_guess(hypotheses));
  ranking.descent = descent_for(hypotheses, sorted.front());
  rank_as(hypotheses, sorted, ranking);
  if (const Candidate* const own = guess_that_holds(hypotheses, ranking, sorted)) {
    ranking.descent = descent_for(hypotheses, *own);
    overrule(hypotheses, ranking, *own);
  }
  return ranking;
}

}  // namespace pcl_ia
