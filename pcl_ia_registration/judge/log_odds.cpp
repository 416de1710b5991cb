#include <pcl_ia_registration/judge/log_odds.h>

#include <pcl_ia_registration/options.h>

namespace pcl_ia {
namespace {

double value_of(const Curve& curve, const Evidence& evidence) {
  if (!evidence.has(curve.measure)) return 0;
  const int segments = static_cast<int>(curve.values.size()) - 1;
  const double place =
      segments *
      std::clamp((evidence[curve.measure] - curve.low) / (curve.high - curve.low), 0.0, 1.0);
  const int left = std::min(static_cast<int>(place), segments - 1);
  return curve.values[left] + (place - left) * (curve.values[left + 1] - curve.values[left]);
}

}  // namespace

double log_odds_of(OddsTerm term, const Evidence& evidence) {
  if (term == (evidence.is_planar ? OddsTerm::surfaces : OddsTerm::curves)) return kNoSupport;
  bool applies = term >= OddsTerm::prior;
  double sum = 0;
  for (const Curve& curve : fitted_curves()) {
    if (curve.term != term) continue;
    if (!applies && !evidence.has(curve.measure)) return kNoSupport;
    applies = true;
    sum += value_of(curve, evidence);
  }
  return sum;
}

double log_odds_of(const Evidence& evidence) {
  double sum = kNoSupport;
  for (int k = 0; k < kExplanations; ++k) {
    const double own = log_odds_of(static_cast<OddsTerm>(k), evidence);
    if (own > kNoSupport) sum = std::max(sum, own) + std::log1p(std::exp(-std::abs(sum - own)));
  }
  if (sum == kNoSupport) return sum;
  return sum + log_odds_of(OddsTerm::prior, evidence) + log_odds_of(OddsTerm::winner, evidence) +
         (evidence.has(Measure::likelihood_ratio) ? evidence[Measure::likelihood_ratio] : 0);
}

// The calibration turns about the default bar, and so changes no verdict there.
double confidence_of(double log_odds) {
  const double bar = logit(kDefaultMinConfidence);
  return 1 / (1 + std::exp(-bar - fitted_calibration() * (log_odds - bar)));
}

double log_odds_at(double confidence) {
  const double bar = logit(kDefaultMinConfidence);
  return bar + (logit(confidence) - bar) / fitted_calibration();
}

OddsTerm likeliest_explanation(const Evidence& evidence) {
  std::array<double, kExplanations> odds{};
  for (int k = 0; k < kExplanations; ++k) odds[k] = log_odds_of(static_cast<OddsTerm>(k), evidence);
  return static_cast<OddsTerm>(std::max_element(odds.begin(), odds.end()) - odds.begin());
}

Measure weakest_measure(const Evidence& evidence) {
  const OddsTerm explanation = likeliest_explanation(evidence);
  Measure weakest = Measure::overlap;
  double most = 0;
  for (const Curve& curve : fitted_curves()) {
    const double cost = curve.typical - value_of(curve, evidence);
    const bool counts = curve.term == explanation || curve.term == OddsTerm::winner;
    if (!counts || !evidence.has(curve.measure) || cost <= most) continue;
    most = cost;
    weakest = curve.measure;
  }
  return weakest;
}

}  // namespace pcl_ia
