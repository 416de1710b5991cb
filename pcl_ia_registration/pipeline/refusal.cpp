#include <pcl_ia_registration/pipeline/refusal.h>

#include <pcl_ia_registration/starts/starts.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/sentence.h>

#include <iomanip>

namespace pcl_ia {
namespace {

/// The confidence at which another reading of the clouds is named as the cause.
constexpr double kLikelyCause = 0.9;

struct Explanation {
  Reason reason;
  std::string message;
};

const char* fault_of(Measure weakest) {
  switch (weakest) {
    case Measure::constraint:
    case Measure::relief:
      return "what agrees is so plain that it would fit in other places too";
    case Measure::lead:
    case Measure::lead_over_chance:
      return "other poses fit about as well";
    case Measure::mirror_lead:
      return "a mirror image fits better: is one cloud's frame left-handed?";
    case Measure::offset:
    case Measure::crossing:
    case Measure::back_facing:
    case Measure::free_space:
    case Measure::past_outline:
    case Measure::model_free_space:
    case Measure::deep_free_space:
    case Measure::fit_conflict:
      return "much of one cloud lies off the other, or where it saw nothing";
    case Measure::contrast:
    case Measure::inlier_share:
    case Measure::texture_mismatch:
    case Measure::normal_error:
    case Measure::scatter:
    case Measure::fit_noise:
    case Measure::fit_excess:
      return "the clouds lie only loosely on each other";
    default:
      return "the clouds may overlap too little";
  }
}

/// The log odds of a brief search. It has a pool of its own, since its poses are not on offer.
double probe(const Readings& readings, Interpretation way) {
  way.holds_guess = false;
  way.outlines = false;
  Pool pool;
  Reading& reading = pool.add(readings.read(way));
  propose(Searcher(pool, reading, true));
  return pool.decide(reading).log_odds;
}

struct UnitFactor {
  double factor;
  std::string units;
  /// In logs, how far it is from what the clouds suggest.
  double misfit;
};

/// The usual factors that the clouds' sizes or spacings suggest, likeliest first.
std::vector<UnitFactor> unit_factors_for(const Scene& scene) {
  constexpr double kMostMisfit = 0.9;
  constexpr double kRare = 0.25;
  constexpr std::size_t kMostTried = 3;
  struct Units {
    double factor;
    const char* large;
    const char* small;
    double rarity;
  };
  const double of_sizes = std::log(scene.target().radius() / scene.source().radius());
  const double of_spacings = std::log(scene.target().spacing() / scene.source().spacing());
  std::vector<UnitFactor> factors;
  for (const Units& units : {Units{1000, "metres", "millimetres", 0},
                             {100, "metres", "centimetres", 0},
                             {10, "centimetres", "millimetres", 0},
                             {25.4, "inches", "millimetres", 0},
                             {1 / 0.0254, "metres", "inches", 0},
                             {1 / 0.3048, "metres", "feet", 0},
                             {304.8, "feet", "millimetres", kRare},
                             {30.48, "feet", "centimetres", kRare},
                             {12, "feet", "inches", kRare},
                             {2.54, "inches", "centimetres", kRare}}) {
    for (const bool enlarges : {true, false}) {
      const double factor = enlarges ? units.factor : 1 / units.factor;
      // A hint that is nearer to 1 speaks for the units as they are.
      const auto misfit_to = [&](double hint) {
        const double misfit = std::abs(std::log(factor) - hint);
        return misfit < std::abs(hint) ? misfit : kInfinity;
      };
      const double misfit =
          units.rarity + std::min(misfit_to(of_sizes), misfit_to(of_spacings) + kRare);
      if (misfit < kMostMisfit)
        factors.push_back({factor,
                           sentence_of(enlarges ? units.large : units.small, " to ",
                                       enlarges ? units.small : units.large),
                           misfit});
    }
  }
  std::stable_sort(factors.begin(), factors.end(),
                   [](const UnitFactor& a, const UnitFactor& b) { return a.misfit < b.misfit; });
  factors.resize(std::min(factors.size(), kMostTried));
  return factors;
}

std::optional<UnitFactor> fitting_units(const Readings& readings, const Reading& reading) {
  if (reading.scene().model().traits().scales) return std::nullopt;
  std::optional<UnitFactor> best;
  double most = logit(kLikelyCause);
  for (const UnitFactor& units : unit_factors_for(reading.scene())) {
    Interpretation way = reading.plan().interpretation;
    way.scale = units.factor;
    if (const double log_odds = probe(readings, way); log_odds > most) {
      most = log_odds;
      best = units;
    }
    if (most > logit(kSure)) break;
  }
  return best;
}

bool mirror_image_fits(const Pool& pool, const Decision& decision, const Readings* readings) {
  const Candidate& winner = decision.winner;
  if (winner.reading->plan().rules.allows_mirror) return false;
  if (const Candidate* const image = decision.mirror_image) {
    return winner.evidence[Measure::mirror_lead] > 0 && pool.decide(*image->reading).convinces;
  }
  return readings != nullptr && winner.reading->plan().tests_mirror &&
         probe(*readings, Readings::mirror_of(winner)) >
             std::max(logit(kLikelyCause), winner.log_odds + kClearlyBetter);
}

/// Null unless the winner would convince but for a pose elsewhere that fits about as well.
const Candidate* rival_that_ties(const Decision& decision) {
  const Candidate& winner = decision.winner;
  if (!decision.is_tied || decision.rivals.empty() || winner.support() < 0) return nullptr;
  return relation_of(winner, *decision.rivals.front()) >= Relation::rival ? decision.rivals.front()
                                                                          : nullptr;
}

/// In the target's frame: the thick of the source's points that the target bears out under only one
/// of two poses, where the other puts them. If there are none, the point that they move most.
Vector3 place_of_dispute(const Reading& reading, const Transform& one, const Transform& other) {
  constexpr int kProbes = 400;
  const Scene& scene = reading.scene();
  const Cloud& target = scene.target();
  const double gate = 2 * std::max(reading.samples().finish().spacing(), target.spacing());
  const auto is_borne_out = [&](const Vector3& point) {
    return target.nearest(target.to_working(point), gate) >= 0;
  };
  Points disputed;
  std::pair<double, Vector3> furthest{-1, Vector3::Zero()};
  for (const std::size_t index : scene.source().some(kProbes).original) {
    const Eigen::Vector4d point = scene.source().survey().given_at(index).homogeneous();
    const Vector3 here = (one * point).head<3>();
    const Vector3 there = (other * point).head<3>();
    if (is_borne_out(here) != is_borne_out(there))
      disputed.push_back(is_borne_out(here) ? there : here);
    if ((here - there).norm() > furthest.first) furthest = {(here - there).norm(), here};
  }
  const double near = scene.source().survey().radius() * one.topLeftCorner<3, 3>().norm() / 6;
  std::pair<std::ptrdiff_t, Vector3> thickest{0, furthest.second};
  for (const Vector3& point : disputed) {
    const auto company = std::count_if(disputed.begin(), disputed.end(), [&](const Vector3& next) {
      return (next - point).norm() < near;
    });
    if (company > thickest.first) thickest = {company, point};
  }
  return thickest.second;
}

Explanation explain_rival(const Reading& reading, const Candidate& rival, Result& result) {
  const Transform pose = rival.reading->scene().to_user(rival.pose());
  // Copies of the part are listed before it.
  const auto listed = std::find_if(result.runners_up.begin(), result.runners_up.end(),
                                   [&](const RunnerUp& one) { return one.transformation == pose; });
  if (listed != result.runners_up.end()) std::rotate(result.runners_up.begin(), listed, listed + 1);
  const Vector3 place = place_of_dispute(reading, result.transformation, pose);
  result.disputed_place = {place.x(), place.y(), place.z()};
  const int decimals = std::max(
      0, 2 - static_cast<int>(std::floor(std::log10(reading.scene().target().survey().radius()))));
  return {
      Reason::rival,
      sentence_of("another pose fits about as well: it is ",
                  difference_between(reading.scene(), result.transformation, pose), ", and scores ",
                  std::lround(100 * result.runners_up.front().relative_score),
                  "%. They disagree around (", std::fixed, std::setprecision(decimals), place.x(),
                  ", ", place.y(), ", ", place.z(), ") in the target, so scan more there")};
}

Explanation explain_chance(const Pool& pool, const Answer& answer, const Readings* readings,
                           Result& result) {
  const Candidate& winner = answer.decision.winner;
  const Reading& reading = *winner.reading;
  const std::optional<UnitFactor> units =
      readings != nullptr ? fitting_units(*readings, reading) : std::nullopt;
  if (units) {
    result.unit_factor = units->factor;
    return {Reason::units,
            sentence_of(
                "the clouds seem to be in different units: the source fits if it is multiplied by ",
                units->factor, ", as from ", units->units)};
  }
  if (mirror_image_fits(pool, answer.decision, readings))
    return {Reason::mirrored,
            "a mirror image fits better: is one cloud's frame left-handed? Flip an axis, or allow "
            "a mirror"};
  const Candidate* const rival = rival_that_ties(answer.decision);
  if (rival != nullptr && !answer.has_stayed && answer.fit.free_directions == 0)
    return explain_rival(reading, *rival, result);

  const Measure weakest = weakest_measure(winner.evidence);
  const bool is_plain = winner.is_supported() &&
                        winner.evidence[Measure::overlap] > log_share(0.5) &&
                        (answer.fit.free_directions > 0 || weakest == Measure::constraint ||
                         weakest == Measure::relief);
  const Reason reason = is_plain ? Reason::unconstrained : Reason::low_overlap;
  if (reading.plan().search.scope == Search::local)
    return {reason,
            "the fit near the guess is no better than chance: the guess may be too far off"};
  if (answer.has_stayed)
    return {reason,
            "the fit near the guess is no better than chance, and no far pose is sure enough to "
            "replace it"};
  if (reading.pairs() != nullptr && !reading.admits(Descent::surface))
    return {reason, "no pose bears out more of the given pairs than chance would"};
  if (!winner.is_supported())
    return {reason, "no pose lays the clouds on each other better than chance"};
  return {reason, sentence_of("the best fit may be chance: ",
                              fault_of(is_plain ? Measure::constraint : weakest),
                              is_plain ? "; give a guess, or scan a feature"
                                       : "; scan more of what they share, or give a guess")};
}

Explanation explanation_of(const Pool& pool, const Answer& answer, const Readings* readings,
                           Result& result) {
  const Candidate& winner = answer.decision.winner;
  const Reading& reading = *winner.reading;
  switch (answer.decision.refusal) {
    case Refusal::none:
      return {Reason::none, {}};
    case Refusal::veto:
      return {reading.scene().degeneracy().empty() ? Reason::limit : Reason::unconstrained,
              winner.veto};
    case Refusal::limit:
      return {Reason::limit, sentence_of(answer.decision.barred->broken_limit,
                                         " rules out a pose that fits far better")};
    case Refusal::cut_short:
      return {Reason::cut_short,
              sentence_of(reading.run().cancelled() ? "cancelled" : "the time limit came",
                          " before a fit was shown to be better than chance and its rivals")};
    case Refusal::min_confidence:
      if (const Candidate* const rival = rival_that_ties(answer.decision))
        return explain_rival(reading, *rival, result);
      return {Reason::unsure,
              "the fit is better than chance, but its confidence is below min_confidence"};
    case Refusal::chance:
      break;
  }
  const bool may_probe = reading.plan().probes_refusal && !reading.run().cancelled();
  return explain_chance(pool, answer, may_probe ? readings : nullptr, result);
}

}  // namespace

std::string difference_between(const Scene& scene, const Transform& one, const Transform& other) {
  constexpr int kLeastDegrees = 5;
  const Matrix3 turn = nearest_rotation(other.topLeftCorner<3, 3>()) *
                       nearest_rotation(one.topLeftCorner<3, 3>()).transpose();
  const auto degrees = std::lround(Eigen::AngleAxisd(turn).angle() * 180 / kPi);
  if (degrees >= kLeastDegrees) return sentence_of("turned ", degrees, "°");
  return sentence_of("shifted by ", std::setprecision(3),
                     ((other - one) * scene.source().survey().centre().homogeneous()).norm());
}

void explain_verdict(const Pool& pool, const Answer& answer, const Readings* readings,
                     Result& result) {
  Explanation explanation = explanation_of(pool, answer, readings, result);
  result.reason = explanation.reason;
  result.message = std::move(explanation.message);
}

}  // namespace pcl_ia
