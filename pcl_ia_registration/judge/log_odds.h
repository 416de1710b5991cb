#pragma once

// The fitted function, from measurements to the log of the odds that a pose is right:
//
//   log odds = log Σ exp(explanation) + prior + winner + likelihood ratio.
//
// Each explanation is a way in which a pose can be right, so their odds add. Every term is a sum of
// curves, each of one measurement. A measurement that does not apply adds nothing.

#include <pcl_ia_registration/judge/evidence.h>

#include <vector>

namespace pcl_ia {

enum class OddsTerm {
  // The explanations.
  points,     ///< Points correspond one to one.
  contained,  ///< All of the part lies on the whole.
  loose,      ///< Much of it lies near the whole, as blurred echoes do.
  surfaces,   ///< Two surfaces agree where they overlap.
  curves,     ///< The same in the plane.
  sliding,    ///< They agree, as in a corridor, but leave directions free.
  model,      ///< A closed model explains what a sensor saw of it, and stands clear of the rest.

  prior,
  winner,
};
constexpr int kExplanations = static_cast<int>(OddsTerm::prior);

/// Straight between values that are evenly spaced from `low` to `high`, and level outside. An
/// explanation applies if its first curve's measurement does.
struct Curve {
  OddsTerm term;
  Measure measure;
  double low;
  double high;
  std::array<double, 7> values;
  /// Its value for a typical right pose.
  double typical;
};

/// In weights.cpp, which fitting/fit_judge.py writes.
const std::vector<Curve>& fitted_curves();
/// The factor by which log odds hold on kinds of input that the fit has not seen.
double fitted_calibration();

/// The log odds of a pose that nothing supports. They are finite, so that they can be subtracted.
constexpr double kNoSupport = -1e3;

double log_odds_of(const Evidence& evidence);
/// One term of that; kNoSupport for an explanation that does not apply.
double log_odds_of(OddsTerm term, const Evidence& evidence);
OddsTerm likeliest_explanation(const Evidence& evidence);
/// The measurement that costs most beside a typical right pose.
Measure weakest_measure(const Evidence& evidence);

/// The calibrated probability that users are told, and its inverse.
double confidence_of(double log_odds);
double log_odds_at(double confidence);

inline double logit(double probability) {
  return std::log(probability) - std::log1p(-probability);
}

}  // namespace pcl_ia
