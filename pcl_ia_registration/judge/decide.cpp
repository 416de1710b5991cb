#include <pcl_ia_registration/judge/decide.h>

#include <algorithm>

namespace pcl_ia {
namespace {

using Candidates = std::vector<const Candidate*>;

/// Those that compete, best first.
Candidates ranked(Candidates pool, const Coverage& coverage) {
  const auto is_out = [&](const Candidate* one) { return !coverage.is_open(*one); };
  pool.erase(std::remove_if(pool.begin(), pool.end(), is_out), pool.end());
  std::stable_sort(pool.begin(), pool.end(), [](const Candidate* a, const Candidate* b) {
    return a->log_odds > b->log_odds;
  });
  return pool;
}

/// Their leads over one another mean something. Mirror images and outlines have rivals of their
/// own.
bool are_comparable(const Candidate& one, const Candidate& other) {
  return one.mirrored == other.mirrored && one.of_outlines == other.of_outlines;
}

/// It lies where a sensor saw through, and the other far less so. No slide or symmetry does that.
bool is_seen_through(const Candidate& one, const Candidate& other) {
  constexpr double kUsualShare = 0.05;  // Right poses seldom have more.
  return one.evidence[Measure::free_space] >
         std::max(other.evidence[Measure::free_space] + 1, log_share(kUsualShare));
}

/// The other pose gains no more over the guess's than sliding along a free direction may. Sliding
/// gains overlap; and between dense scans any amount, by laying their rings on each other.
bool is_held_against(const Candidate& near, const Candidate& other, const Rules& rules) {
  const int free = other.evidence.free_directions();
  return rules.has_guess && near.origin == Origin::guess && near.is_near_guess() && free > 0 &&
         !(near.evidence[Measure::likelihood_ratio] < -kClearlyBetter) &&
         free <= near.evidence.free_directions() && !is_seen_through(near, other) &&
         (other.log_odds - near.log_odds <= kFarBetter ||
          (near.evidence.is_dense && near.log_odds > -kClearlyBetter));
}

/// The best, unless it ties with one that is much nearer to the guess. Without a guess that is the
/// identity, and only a symmetry ties, or a pose that a closer look could not tell apart.
const Candidate& break_ties(const Candidate& best, const Candidates& sorted, const Relate& relate,
                            const Rules& rules) {
  for (const Candidate* const near : sorted) {
    if (!are_comparable(best, *near) || near->broken_limit != nullptr || !near->is_supported() ||
        !near->is_near_guess() || 2 * near->distance_from_guess >= best.distance_from_guess ||
        (best.is_near_guess() && relate(best, *near) == Relation::same))
      continue;
    const double lead = best.support() - near->support();
    const bool ties =
        !best.is_near_guess() && lead < kClearlyBetter && !is_seen_through(*near, best) &&
        (rules.has_guess || lead < 2 * kHair || relate(best, *near) == Relation::symmetric);
    if (ties || is_held_against(*near, best, rules)) return *near;
  }
  return best;
}

/// Sorts the others into rivals and copies. Returns the winner's leads over the best three that
/// put the part elsewhere.
std::vector<double> sort_out(const Candidates& sorted, const Relate& relate, Decision& decision) {
  constexpr std::size_t kMostRivals = 7;
  const Candidate& winner = decision.winner;
  std::vector<double> leads;
  for (const Candidate* const other : sorted) {
    if (other->id == winner.id || !are_comparable(winner, *other) || !other->is_supported())
      continue;
    if (other->broken_limit != nullptr && decision.barred == nullptr) decision.barred = other;
    if (other->broken_limit != nullptr || decision.rivals.size() == kMostRivals) continue;
    // Skip a minimum that is listed already, and poses that overlap a listed copy.
    const auto is_same = [&](const Candidate* one) {
      return relate(*one, *other) == Relation::same;
    };
    const auto overlaps = [&](const Candidate* copy) {
      return relate(*copy, *other) != Relation::separate;
    };
    if (std::any_of(decision.copies.begin(), decision.copies.end(), overlaps) ||
        std::any_of(decision.rivals.begin(), decision.rivals.end(), is_same))
      continue;
    const Relation relation = relate(winner, *other);
    if (relation == Relation::same && other->reading != winner.reading)
      decision.winner.arrivals += other->arrivals;
    if (relation == Relation::separate && is_likely(*other)) {
      decision.copies.push_back(other);
    } else if (relation != Relation::same) {
      decision.rivals.push_back(other);
      if (relation >= Relation::rival && leads.size() < 3)
        leads.push_back(winner.log_odds - other->log_odds);
    }
  }
  return leads;
}

/// Handedness belongs to the clouds and not to one pose, so it compares the best of each.
void compare_handedness(const Candidates& pool, Decision& decision) {
  double own = decision.winner.support();
  for (const Candidate* const other : pool) {
    if (other->broken_limit != nullptr) continue;
    if (other->mirrored == decision.winner.mirrored) {
      own = std::max(own, other->support());
    } else if (decision.mirror_image == nullptr ||
               other->support() > decision.mirror_image->support()) {
      decision.mirror_image = other;
    }
  }
  if (decision.mirror_image != nullptr)
    decision.winner.evidence[Measure::mirror_lead] = decision.mirror_image->support() - own;
}

/// The log of the factor by which poses not yet looked at dilute the winner's odds. At first it
/// takes a sure pose down to the default bar. The more minima are known, the less likely it is that
/// the next is better than them all.
double log_unexplored(int minima) {
  constexpr double kMinimaOfARound = 6;
  constexpr double kMostRounds = 10;
  return logit(kSure) - logit(kDefaultMinConfidence) -
         std::log(std::clamp(minima / kMinimaOfARound, 1.0, kMostRounds));
}

Refusal refusal_for(const Decision& decision, const Rules& rules, bool was_cut) {
  const Candidate& winner = decision.winner;
  const bool is_confident = decision.confidence >= rules.min_confidence;
  if (!winner.veto.empty() && (is_confident || !winner.is_supported())) return Refusal::veto;
  // A limit that only chooses among poses that fit alike does what it is for.
  if (decision.barred != nullptr && !is_held_against(winner, *decision.barred, rules) &&
      decision.barred->support() > std::max(0.0, winner.support() + logit(kSure)))
    return Refusal::limit;
  if (is_confident) return Refusal::none;
  if (decision.barred != nullptr &&
      decision.barred->support() > std::max(logit(kSure), winner.support()))
    return Refusal::limit;
  if (was_cut) return Refusal::cut_short;
  return decision.confidence >= kDefaultMinConfidence ? Refusal::min_confidence : Refusal::chance;
}

}  // namespace

// A model's odds are still to gain from its final fit.
bool is_likely(const Candidate& candidate) {
  return candidate.support() >
         (candidate.evidence.has(Measure::visible_share) ? -kClearlyBetter / 2 : 0);
}

bool energy_may_decide(const Decision& decision, const Rules& rules) {
  const bool is_of_points = decision.winner.explained_by == Descent::points;
  return rules.energy >= (decision.convinces ? EnergyDecides::always
                          : is_of_points     ? EnergyDecides::for_doubtful_points
                                             : EnergyDecides::if_doubtful);
}

Decision assess(const Candidate& winner, const Candidates& pool, const Relate& relate,
                const Rules& rules, const Coverage& coverage) {
  Decision decision{winner};
  Evidence& evidence = decision.winner.evidence;
  const std::vector<double> leads = sort_out(ranked(pool, coverage), relate, decision);
  for (const Candidate* const rival : decision.rivals) {
    // The samples may favour one pose of a symmetry by chance. Only a closer look can tell.
    const double lead = winner.support() - rival->support();
    decision.is_tied |= winner.is_supported() &&
                        (lead < kClearlyBetter ||
                         (lead < kFarBetter && !rival->evidence.has(Measure::likelihood_ratio) &&
                          relate(winner, *rival) == Relation::symmetric));
    decision.is_held |= rival == decision.rivals.front() && rival->log_odds > winner.log_odds &&
                        is_held_against(winner, *rival, rules);
  }
  const auto minima = static_cast<int>(std::count_if(pool.begin(), pool.end(), [&](auto* one) {
    return one->reading == winner.reading && one->origin < Origin::least_energy;
  }));
  // The other minima show what chance reaches on these very clouds; but not those along a corridor.
  if (coverage.has_rivals && !decision.is_held) {
    evidence[Measure::lead] = leads.empty() ? -kNoSupport : leads.front();
    evidence[Measure::lead_over_chance] = leads.empty() ? -kNoSupport : leads.back();
    evidence[Measure::arrivals] = std::log(decision.winner.arrivals);
  }
  if (coverage.mirror == TestState::done) compare_handedness(pool, decision);

  // A test that was not measured counts as its worst outcome would.
  if (coverage.mirror == TestState::not_measured) evidence[Measure::mirror_lead] = kInfinity;
  double log_odds = winner.is_supported() ? log_odds_of(evidence) : kNoSupport;
  if (coverage.close_look == TestState::not_measured) log_odds -= kFarBetter;
  const double if_cut = log_odds - log_unexplored(minima);
  decision.log_odds = coverage.search == TestState::not_measured ? if_cut : log_odds;

  decision.convinces = decision.log_odds >= rules.convincing;
  decision.is_sure = decision.convinces && decision.log_odds >= logit(kSure);
  decision.is_settled = decision.convinces && if_cut >= logit(kDefaultMinConfidence);
  decision.confidence = confidence_of(decision.log_odds);
  decision.refusal = refusal_for(decision, rules,
                                 coverage.search == TestState::not_measured ||
                                     coverage.mirror == TestState::not_measured ||
                                     coverage.close_look == TestState::not_measured);
  if (decision.refusal == Refusal::limit) decision.confidence = 0;
  return decision;
}

Decision decide(const Candidates& pool, const Relate& relate, const Rules& rules,
                const Coverage& coverage) {
  const Candidates sorted = ranked(pool, coverage);
  std::vector<Decision> bests;
  for (const Candidate* const one : sorted) {
    const auto is_beaten = [&](const Decision& best) { return are_comparable(best.winner, *one); };
    if (one->is_allowed_by(rules) && std::none_of(bests.begin(), bests.end(), is_beaten))
      bests.push_back(
          assess(break_ties(*one, sorted, relate, rules), pool, relate, rules, coverage));
  }
  const auto is_worse = [](const Decision& a, const Decision& b) {
    // The guess's handedness wins a tie.
    const auto odds = [](const Candidate& one) {
      return one.log_odds - (one.mirrored ? kSamplingError : 0);
    };
    return a.winner.mirrored == b.winner.mirrored ? a.log_odds < b.log_odds
                                                  : odds(a.winner) < odds(b.winner);
  };
  Decision decision = *std::max_element(bests.begin(), bests.end(), is_worse);
  const auto least = std::find_if(sorted.begin(), sorted.end(), [&](const Candidate* one) {
    return one->origin == Origin::least_energy && one->is_allowed_by(rules) &&
           one->reading == decision.winner.reading;
  });
  if (!energy_may_decide(decision, rules) || least == sorted.end()) return decision;
  if (!decision.winner.is_supported() || relate(decision.winner, **least) != Relation::same)
    decision = assess(**least, pool, relate, rules, coverage);
  decision.by_energy = true;
  return decision;
}

}  // namespace pcl_ia
