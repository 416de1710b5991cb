// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.08,  -5.05,  -3.34,   0.17,   2.66,   4.19,   4.46},   4.11},
    {OddsTerm::points,    Measure::matched_share,    -5.2,  0.0, {  -0.89,  -0.70,  -0.34,   0.00,   0.48,   0.88,   1.76},   1.25},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, {  -8.31,  -6.26,  -3.51,  -1.18,  -0.91,  -0.18,   1.48},  -2.17},
    {OddsTerm::contained, Measure::contrast,         -0.3,  2.7, {  -8.44,  -4.45,   0.00,   0.00,   0.00,   0.23,   0.23},   0.00},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.06,  -2.19},   0.00},
    {OddsTerm::contained, Measure::places,            0.0,  5.5, {   0.74,   0.05,   0.05,   0.00,  -0.00,  -0.04,  -0.55},   0.64},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -8.41,  -8.41,  -8.01,  -8.01,  -8.01,  -8.01,  -8.01},  -8.01},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.2,  8.6, {  -1.85,  -1.24,  -0.70,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -0.9,  0.2, {  -1.13,  -1.13,   0.00,   0.00,   0.00,   0.64,   1.93},   0.30},
    {OddsTerm::surfaces,  Measure::closeness,        -1.3, -0.0, {  -0.27,  -0.27,  -0.27,   0.00,   0.03,   0.03,   0.03},   0.00},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.5, {  -4.47,  -3.14,  -1.47,   0.00,   0.48,   2.01,   4.58},   1.14},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.0, {  -8.84,  -5.69,  -1.48,   0.00,   0.64,   3.05,   3.98},   3.10},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.3, {   1.25,   1.25,   0.89,   0.00,  -0.80,  -1.43,  -2.48},   1.14},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3,  0.4, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  0.9, {   5.60,   5.60,   5.60,   5.60,   5.60,   4.42,   2.50},   5.60},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.6, {   1.25,   1.25,   1.25,  -0.54,  -1.27,  -1.27,  -1.41},   0.91},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.66,   0.66,   0.00,   0.00,   0.00,  -0.20,  -0.49},   0.66},
    {OddsTerm::surfaces,  Measure::contrast,         -0.2,  2.5, {  -1.81,  -0.94,  -0.23,   0.00,   0.14,   0.14,   0.14},   0.04},
    {OddsTerm::surfaces,  Measure::proximity,        -1.1,  5.2, {  -0.14,   0.00,   0.00,   0.00,   2.11,   3.69,   4.59},   0.00},
    {OddsTerm::surfaces,  Measure::places,            0.0,  7.5, {   0.21,   0.21,   0.21,   0.00,  -1.01,  -1.91,  -2.47},   0.21},
    {OddsTerm::surfaces,  Measure::far_free_space,   -6.3, -0.1, {   0.00,   0.00,   0.00,   0.00,  -0.34,  -0.61,  -0.61},   0.00},
    {OddsTerm::surfaces,  Measure::texture_mismatch, -6.3,  2.8, {   0.00,   0.00,   0.00,   0.00,  -1.24,  -1.24,  -1.38},  -0.54},
    {OddsTerm::surfaces,  Measure::normal_error,     -6.0, -1.3, {   0.96,   0.96,   0.96,   0.00,  -1.20,  -3.15,  -4.64},   0.24},
    {OddsTerm::surfaces,  Measure::opposite_sides,    0.0,  0.3, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::overlap,          -2.9, -0.0, {  -9.00,  -7.81,  -6.31,  -5.40,  -4.25,  -4.25,  -4.25},  -4.25},
    {OddsTerm::curves,    Measure::overlap_count,     2.1,  6.9, {  -1.19,  -0.67,   0.00,   0.00,   0.03,   0.03,   0.13},   0.03},
    {OddsTerm::curves,    Measure::inlier_share,     -0.6,  0.3, {  -3.38,  -2.28,  -0.53,   0.00,   0.00,   0.00,   0.16},   0.00},
    {OddsTerm::curves,    Measure::closeness,        -1.4, -0.0, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.6, -0.8, {  -0.57,  -0.40,  -0.10,   0.00,   1.29,   2.34,   5.22},   3.62},
    {OddsTerm::curves,    Measure::offset,           -6.3,  1.5, {   0.59,   0.59,   0.59,  -0.00,  -1.21,  -1.85,  -2.42},   0.59},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.6, {   0.38,   0.38,   0.38,   0.00,  -0.91,  -1.26,  -1.80},   0.38},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.1, {   3.66,   3.66,   3.66,   3.61,   3.38,   1.88,   0.45},   3.66},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  2.4, {  -1.85,  -1.94,  -2.62,  -4.73,  -7.29,  -8.99, -10.32},  -2.60},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   1.30,   0.78,   0.38,  -0.00,  -0.40,  -0.80,  -1.21},   1.06},
    {OddsTerm::curves,    Measure::contrast,         -0.4,  2.9, {  -8.56,  -5.17,  -1.01,  -0.00,   0.00,   0.00,   0.20},   0.00},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.7, {  -3.66,  -2.30,  -0.59,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::places,            0.0,  5.2, {   3.09,   2.95,   1.68,   0.00,  -1.69,  -2.96,  -4.00},   3.08},
    {OddsTerm::curves,    Measure::texture_mismatch, -6.3,  2.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::curves,    Measure::normal_error,     -6.0, -1.3, {   0.76,   0.76,   0.35,   0.00,  -1.45,  -2.81,  -3.91},   0.34},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, {  -7.60,  -7.60,  -7.86,  -8.74, -10.26, -11.86, -13.09},  -7.60},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -1.10,  -0.50,  -0.06,  -0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::overlap_count,     1.9,  8.6, {  -0.00,  -0.00,  -0.00,   0.00,   0.07,   0.07,   0.07},   0.07},
    {OddsTerm::sliding,   Measure::closeness,        -1.4, -0.0, {  -0.17,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  1.1, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.6, {   0.22,  -0.13,  -1.60,  -3.45,  -4.01,  -4.05,  -4.19},  -1.61},
    {OddsTerm::sliding,   Measure::contrast,         -0.3,  2.8, {  -0.14,   0.00,   0.00,   0.00,   1.10,   2.30,   3.02},   0.17},
    {OddsTerm::sliding,   Measure::proximity,        -1.1,  5.3, {  -1.48,  -0.95,  -0.48,   0.00,   1.29,   2.79,   4.20},   0.95},
    {OddsTerm::sliding,   Measure::places,            0.0,  7.6, {   1.12,   1.02,   0.60,   0.00,  -0.64,  -1.25,  -1.80},   1.12},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   0.20,   0.20,   0.20,  -0.00,  -0.39,  -0.86,  -1.32},   0.20},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   1.40,   2.07,   2.32,   2.32,   2.67,   3.38},   2.42},
    {OddsTerm::sliding,   Measure::normal_error,     -6.2, -1.8, {   0.00,   0.00,   0.00,   0.00,  -1.60,  -3.79,  -5.59},   0.00},
    {OddsTerm::sliding,   Measure::far_free_space,   -6.3, -0.2, {   4.63,   3.03,   1.47,   0.00,  -1.54,  -2.65,  -3.53},   4.49},
    {OddsTerm::sliding,   Measure::texture_mismatch, -6.3,  2.3, {   2.19,   0.90,   0.00,   0.00,  -0.00,  -0.02,  -0.16},  -0.00},
    {OddsTerm::model,     Measure::visible_share,    -2.9, -0.1, {  -5.44,  -4.75,  -4.22,  -4.22,  -4.22,  -4.12,  -3.93},  -4.22},
    {OddsTerm::model,     Measure::visible_count,     2.8,  8.2, {  -4.25,  -3.12,  -1.74,   0.00,   1.65,   3.02,   4.23},   2.51},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  0.9, {   3.64,   2.46,   1.14,   0.00,  -0.88,  -2.72,  -4.54},   2.14},
    {OddsTerm::model,     Measure::model_free_space, -5.9,  1.8, {   0.00,   0.00,   0.00,   0.00,  -0.32,  -1.72,  -3.06},   0.00},
    {OddsTerm::model,     Measure::deep_free_space,  -6.3,  0.9, {   2.83,   1.98,   0.93,   0.00,  -0.98,  -1.47,  -1.91},   2.76},
    {OddsTerm::model,     Measure::contrast,         -0.1,  2.1, {  -0.32,   0.00,   0.00,   0.00,   0.72,   1.36,   1.96},   0.10},
    {OddsTerm::model,     Measure::constraint,       -4.9, -1.7, {  -3.06,  -2.15,  -1.12,   0.00,   1.00,   1.88,   2.14},   0.52},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.09,   0.97,   2.18,   2.44,   2.44},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -0.71,  -0.71,   0.76,   1.37,   2.09,   2.55,   2.55},   2.55},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -1.46,  -1.46,  -0.64,   0.00,   0.46,   0.72,   0.72},   0.72},
    {OddsTerm::winner,    Measure::arrivals,         -1.4,  5.6, {  -1.16,  -0.97,  -0.90,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,  -0.08,  -1.83,  -4.33,  -5.74,  -6.55,  -7.31},  -0.03},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.0, {  -0.66,   0.26,   0.26,   0.26,   0.26,   0.26,   0.26},   0.26},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.09,  -0.74},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.8,  4.7, {   2.71,   2.17,   1.50,   0.00,  -0.41,  -0.43,  -0.69},   0.44},
    {OddsTerm::winner,    Measure::fit_conflict,     -2.8,  2.6, {   4.84,   4.05,   3.15,   1.97,   0.21,  -1.83,  -4.16},   3.27},
  };
  // clang-format on
  return curves;
}

double fitted_calibration() {
  return 0.8;
}

}  // namespace pcl_ia
