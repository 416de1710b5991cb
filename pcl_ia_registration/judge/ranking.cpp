#include <pcl_ia_registration/judge/ranking.h>

#include <pcl_ia_registration/judge/agenda.h>

#include <algorithm>

namespace pcl_ia {
namespace {

constexpr double kClearlyBetter = 1.25;
constexpr std::size_t kMostRanked = 8;

double travel_of(const Trial& trial, const Candidate& candidate) {
  return trial.distance(candidate.pose(), trial.scene().guess());
}

/// 1 for a pose at the guess, a half at half the part's radius from it, and soon 0.
double nearness(const Trial& trial, const Candidate& candidate) {
  return 1 /
         (1 + square(square(2 * travel_of(trial, candidate) / trial.samples().spread().radius())));
}

/// The guess is one hypothesis, and the search tries thousands. So the same fit is less likely to
/// be chance near the guess, and among equals, where the guess leads is the one to keep.
double favoured(const Trial& trial, const Candidate& candidate, Test test) {
  constexpr double kAtTheGuess = 2;
  const double favour = test == Test::coincidence ? kClearlyBetter : kAtTheGuess;
  const double least = candidate.origin == Origin::guess ? kClearlyBetter : 1;
  return candidate.by(test).score * (least + (favour - 1) * nearness(trial, candidate));
}

/// A rival that lays the part where the winner does shows a symmetry of the part, not a doubt.
bool is_twin(const Trial& trial, const Candidate& winner, const Candidate& rival) {
  constexpr int kProbes = 100;
  constexpr int kMostOff = 2;
  const Samples& samples = trial.samples();
  const double gate = std::max(samples.part().spacing(), 2 * trial.scene().part().spacing());
  const Pose back = winner.pose().inverse();
  int off = 0;
  for (int k = 0; k < std::min(kProbes, size_of(samples.coarse())) && off <= kMostOff; ++k) {
    const Vector3 moved = back(rival.pose()(Vector3(samples.coarse()[k].point.cast<double>())));
    off += trial.scene().part().nearest(moved, gate) < 0 ? 1 : 0;
  }
  return samples.has_normals() && off <= kMostOff &&
         trial.distance(winner.pose(), rival.pose()) > samples.spread().radius() / 2;
}

/// Logs of the winner's score over its rivals'.
struct Leads {
  /// Over the best that lies elsewhere, and over the third best, which shows what chance reaches.
  double first;
  double third;
};

Leads leads_of(const Trial& trial, const Ranking& ranking) {
  constexpr double kLongest = 1.5;
  constexpr double kElsewhere = 0.15;  // In radii of the part.
  const Candidate& winner = ranking.winner();
  const double own = favoured(trial, winner, ranking.test);
  Leads leads{kLongest, kLongest};
  int counted = 0;
  for (auto rival = ranking.order.begin() + 1; rival != ranking.order.end(); ++rival) {
    if (is_twin(trial, winner, *rival)) continue;
    const double lead = std::min(std::log(own / favoured(trial, *rival, ranking.test)), kLongest);
    if (++counted <= 3) leads.third = lead;
    if (trial.distance(winner.pose(), rival->pose()) >
        kElsewhere * trial.samples().spread().radius()) {
      leads.first = std::min(leads.first, lead);
    }
  }
  return leads;
}

/// The weights of what tells a right shape from a lucky one. They are rounded from logistic fits to
/// real scans; docs/method.md says how.
struct OddsFit {
  double alone;
  double first;
  double third;
  double arrivals;
  double doubt;
  double free;
  /// For a part in a whole: of the log of their sizes' ratio, and of the odds against containment.
  double places;
  double left_over;
  /// The odds against containment that are usual for a right pose.
  double usually_left;
  double bar;
};
constexpr OddsFit kSurfaceOdds{0.5, 2, 1.3, 0.8, 0.5, 0.6, 0.7, 2.8, 1.1, 3};
constexpr OddsFit kCurveOdds{0.5, 0.8, 3, 0.5, 1, 0, 1.3, 3, 0, 2.8};

/// How much the winner looks like the luckiest of many wrong poses.
double luck_of(const Trial& trial, const Ranking& ranking, const OddsFit& fit) {
  constexpr double kMostCredit = 0.4;
  const Evidence& evidence = ranking.evidence();
  double luck = fit.doubt * evidence.doubt + (evidence.free_directions > 0 ? fit.free : 0);
  if (trial.applies(Test::containment)) {
    // A much larger whole has more places in which to be lucky, and some of a part fits in most.
    const double left_over = std::max(0.0, -ranking.winner().by(Test::containment).odds);
    luck += fit.places * std::log(std::max(1.0, trial.scene().size_ratio() / 4)) +
            fit.left_over * std::max(left_over - fit.usually_left, -kMostCredit);
  }
  // A pose near the guess was not picked from many.
  return luck * (1 - nearness(trial, ranking.winner()));
}

/// After a search, the other minima show what chance reaches on these very clouds. So the odds rise
/// if the winner stands alone and was found again and again.
double odds_after_search(const Trial& trial, const Ranking& ranking) {
  const double alone = ranking.evidence().odds;
  const Leads leads = leads_of(trial, ranking);
  constexpr double kClearLead = 0.45;
  // A part must fit closely for its number of points, and have clearly less energy than elsewhere.
  if (ranking.test == Test::containment) return std::min(alone, 3 * (leads.first - kClearLead));
  // Any lump of the model's size covers much of it, so a large share makes up for no lead.
  if (ranking.test == Test::visibility)
    return std::min(alone, 0.0) + 6 * leads.first - ranking.evidence().doubt;
  constexpr int kMostArrivals = 10;
  const OddsFit& fit = trial.scene().model().traits().planar ? kCurveOdds : kSurfaceOdds;
  const double odds = fit.alone * alone + fit.first * leads.first + fit.third * leads.third +
                      fit.arrivals * std::log(std::min(ranking.winner().arrivals, kMostArrivals)) -
                      luck_of(trial, ranking, fit) - fit.bar;
  // However good the fit, one as good elsewhere makes it a toss-up.
  constexpr double kLeastLead = 0.05;
  return leads.first < kLeastLead ? std::min(odds, -1.0) : odds;
}

double odds_of(const Trial& trial, const Ranking& ranking) {
  const Evidence& best = ranking.evidence();
  if (!(best.score > 0)) return best.odds;
  if (ranking.test == Test::coincidence) {
    // Evenly spaced points along one wall coincide with those along any other.
    const bool may_be_a_lattice =
        is_smooth(trial.samples()) && best.share < 0.5 && is_tied(ranking);
    return may_be_a_lattice ? std::min(best.odds, -1.0) : best.odds;
  }
  const double near = nearness(trial, ranking.winner());
  // Without rivals to compare, a fit must be near the guess, or far better.
  // One with much relief, and nothing in the way, may be small.
  constexpr double kFarFromTheGuess = 1.5;
  constexpr double kBeyondDoubt = 2;
  const bool has_relief = ranking.test == Test::shape && !trial.scene().model().traits().planar;
  const double credit = has_relief ? std::max(0.0, kBeyondDoubt - best.doubt) : 0;
  const double odds = trial.was_searched() && !trial.run().stopped()
                          ? odds_after_search(trial, ranking)
                          : best.odds + credit * near - kFarFromTheGuess * (1 - near);
  // A corridor or a pipe fixes no pose, but one that lies cleanly on the other is no accident. That
  // is the answer if the guess says where along it, or if nothing is left over.
  const bool is_firm = ranking.test == Test::shape && best.is_clean &&
                       best.share >= (near > 0.5 && best.free_directions > 0 ? 0.6 : 0.9);
  return is_firm ? std::max(odds, 0.0) : odds;
}

void list_distinct(const Trial& trial, const std::vector<const Candidate*>& sorted,
                   Ranking& ranking) {
  ranking.order.clear();
  for (std::size_t k = 0; k < sorted.size() && ranking.order.size() < kMostRanked; ++k) {
    const auto is_same = [&](const Candidate& better) {
      return coincide(trial, ranking, better.pose(), sorted[k]->pose());
    };
    if (std::none_of(ranking.order.begin(), ranking.order.end(), is_same))
      ranking.order.push_back(*sorted[k]);
  }
  if (ranking.order.empty()) {
    const Pose& pose = trial.scene().guess();
    ranking.order.push_back(
        {trial.admits(Descent::points) ? trial.points().probes().adopt(pose) : Placement{pose}});
  }
  ranking.odds = odds_of(trial, ranking);
}

/// Whether the minimum near the guess stands against a far one that scores higher.
bool guess_holds(const Ranking& far, const Candidate& own) {
  const Evidence& best = far.evidence();
  const Evidence& kept = own.by(far.test);
  // A guess that next to nothing supports is no answer either.
  constexpr double kLeastOfBest = 1.0 / 3;
  constexpr double kLeastShare = 0.05;
  return only_slides(best, kept) ||
         (!far.convinces() && kept.score >= kLeastOfBest * best.score && kept.share > kLeastShare);
}

Ranking rank_by(const Trial& trial, Test test) {
  Ranking ranking;
  ranking.test = test;
  std::vector<std::pair<double, const Candidate*>> scored;
  for (const Candidate& candidate : trial.candidates()) {
    if (candidate.broken_limit == nullptr) {
      scored.emplace_back(favoured(trial, candidate, test), &candidate);
    } else if (!ranking.barred || candidate.by(test).score > ranking.barred->by(test).score) {
      ranking.barred = candidate;
    }
  }
  std::stable_sort(scored.begin(), scored.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<const Candidate*> sorted;
  sorted.reserve(scored.size());
  for (const auto& entry : scored) sorted.push_back(entry.second);
  list_distinct(trial, sorted, ranking);

  const auto own = std::find_if(sorted.begin(), sorted.end(), [&](const Candidate* candidate) {
    return candidate->origin == Origin::guess && nearness(trial, *candidate) > 0.5;
  });
  if (own != sorted.end() && travel_of(trial, ranking.winner()) > 2 * travel_of(trial, **own) &&
      guess_holds(ranking, **own)) {
    std::rotate(sorted.begin(), own, own + 1);
    list_distinct(trial, sorted, ranking);
  }
  return ranking;
}

/// A part that lies wholly on the whole is ranked by the energy. If none does, a model is ranked by
/// what is seen of it, and a scan by its shape.
std::optional<Ranking> rank_surfaces(const Trial& trial) {
  // A thin model that is sunk in a table lies near it all over, but not this near.
  constexpr double kAllSeen = 1.5;
  if (trial.applies(Test::containment)) {
    Ranking contained = rank_by(trial, Test::containment);
    if (!trial.applies(Test::shape) ||
        (trial.applies(Test::visibility) ? contained.evidence().odds > kAllSeen
                                         : contained.evidence().is_clean)) {
      return contained;
    }
  }
  if (trial.applies(Test::visibility)) return rank_by(trial, Test::visibility);
  if (trial.applies(Test::shape)) return rank_by(trial, Test::shape);
  return std::nullopt;
}

}  // namespace

bool is_clearly_better(const Evidence& one, const Evidence& other) {
  return one.score > kClearlyBetter * other.score;
}

bool only_slides(const Evidence& slid, const Evidence& held) {
  // Sliding gains overlap, which also lifts doubt, and lays the rings of two scans on each other.
  constexpr double kMostGain = 2.5;
  const double before = held.score / held.discount;
  return slid.free_directions > 0 && slid.free_directions <= held.free_directions &&
         slid.score / slid.discount <= (held.is_clean ? kMostGain : kClearlyBetter) * before;
}

bool is_tied(const Ranking& ranking) {
  return ranking.evidence().score > 0 &&
         std::any_of(ranking.order.begin() + 1, ranking.order.end(), [&](const Candidate& rival) {
           return !is_clearly_better(ranking.evidence(), rival.by(ranking.test));
         });
}

Descent descent_for(const Ranking& ranking) {
  return ranking.test == Test::coincidence ? Descent::points : Descent::surface;
}

bool coincide(const Trial& trial, const Ranking& ranking, const Pose& a, const Pose& b) {
  return trial.distance(a, b) <= trial.resolution(descent_for(ranking));
}

void overrule(const Trial& trial, Ranking& ranking, const Candidate& winner) {
  if (coincide(trial, ranking, ranking.winner().pose(), winner.pose())) {
    ranking.order.front().placement = winner.placement;
    return;
  }
  const std::vector<Candidate> others = ranking.order;
  std::vector<const Candidate*> sorted{&winner};
  for (const Candidate& other : others) sorted.push_back(&other);
  list_distinct(trial, sorted, ranking);
}

Ranking rank(const Trial& trial) {
  const std::optional<Ranking> surfaces = rank_surfaces(trial);
  if (surfaces && !trial.applies(Test::coincidence)) return *surfaces;
  Ranking points = rank_by(trial, Test::coincidence);
  if (!surfaces) return points;
  if (!points.convinces()) {
    const bool are_points = trial.scene().is_small() && !is_smooth(trial.samples());
    return are_points && !surfaces->convinces() ? points : *surfaces;
  }
  // Points on a lattice coincide at wrong poses too, so a clearly better surface overrules them,
  // and so does a guess that the caller really gave.
  const bool guess_stands = surfaces->winner().origin == Origin::guess &&
                            points.winner().origin != Origin::guess &&
                            !trial.scene().options().guess.isIdentity(0);
  const bool overruled =
      surfaces->convinces() &&
      (guess_stands || is_clearly_better(surfaces->evidence(), points.winner().by(surfaces->test)));
  return overruled ? *surfaces : points;
}

}  // namespace pcl_ia
