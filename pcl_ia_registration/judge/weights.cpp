// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.08,  -5.04,  -3.34,   0.17,   2.65,   4.17,   4.44},   4.10},
    {OddsTerm::points,    Measure::matched_share,    -5.2,  0.0, {  -0.80,  -0.62,  -0.30,   0.00,   0.45,   0.86,   1.74},   1.24},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, {  -8.34,  -6.37,  -3.81,  -1.47,  -0.84,   0.36,   1.55},  -2.39},
    {OddsTerm::contained, Measure::contrast,         -0.3,  2.7, {  -9.42,  -5.08,   0.00,   0.00,   0.18,   0.76,   0.76},   0.04},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.05,  -2.12},   0.00},
    {OddsTerm::contained, Measure::places,            0.0,  5.7, {   0.84,   0.00,   0.00,   0.00,  -0.01,  -0.17,  -0.96},   0.72},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -8.97,  -8.97,  -8.65,  -8.65,  -8.65,  -8.65,  -8.65},  -8.65},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.2,  8.6, {  -1.57,  -1.13,  -0.84,   0.00,   0.11,   0.11,   0.11},   0.11},
    {OddsTerm::surfaces,  Measure::inlier_share,     -0.9,  0.2, {  -1.17,  -1.17,   0.00,   0.00,   0.00,   0.60,   1.60},   0.28},
    {OddsTerm::surfaces,  Measure::closeness,        -1.3, -0.0, {  -0.16,  -0.16,  -0.16,   0.00,   0.11,   0.11,   0.11},   0.02},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.5, {  -4.56,  -3.12,  -1.32,   0.00,   0.50,   2.00,   4.49},   1.15},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.0, {  -8.66,  -5.52,  -1.32,   0.00,   0.66,   3.16,   4.06},   3.20},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.3, {   1.35,   1.35,   0.94,   0.00,  -0.77,  -1.42,  -2.65},   1.22},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3,  0.4, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.15},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  0.9, {   5.14,   5.14,   5.14,   5.14,   5.14,   3.96,   2.10},   5.14},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.6, {   2.08,   2.08,   2.08,   0.34,  -0.59,  -0.59,  -0.74},   1.74},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.43,   0.43,   0.00,   0.00,   0.00,  -0.20,  -0.49},   0.43},
    {OddsTerm::surfaces,  Measure::contrast,         -0.2,  2.5, {  -1.86,  -1.03,  -0.27,   0.00,   0.13,   0.13,   0.13},   0.04},
    {OddsTerm::surfaces,  Measure::proximity,        -1.1,  5.2, {  -0.14,   0.00,   0.00,   0.00,   2.18,   3.95,   5.21},   0.00},
    {OddsTerm::surfaces,  Measure::places,            0.0,  7.5, {   0.24,   0.24,   0.24,   0.00,  -0.96,  -1.83,  -2.28},   0.24},
    {OddsTerm::surfaces,  Measure::far_free_space,   -6.3, -0.1, {   0.00,   0.00,   0.00,   0.00,  -0.30,  -0.49,  -0.53},   0.00},
    {OddsTerm::surfaces,  Measure::texture_mismatch, -6.3,  2.8, {   0.00,   0.00,   0.00,   0.00,  -1.02,  -1.02,  -1.16},  -0.44},
    {OddsTerm::surfaces,  Measure::normal_error,     -6.0, -1.3, {   1.03,   1.03,   1.03,   0.00,  -1.10,  -2.68,  -3.95},   0.26},
    {OddsTerm::surfaces,  Measure::opposite_sides,    0.0,  0.3, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::overlap,          -2.9, -0.0, {  -8.59,  -7.42,  -6.19,  -5.54,  -4.31,  -4.31,  -4.31},  -4.31},
    {OddsTerm::curves,    Measure::overlap_count,     2.1,  6.9, {  -0.52,  -0.29,   0.00,   0.00,   0.08,   0.08,   0.11},   0.06},
    {OddsTerm::curves,    Measure::inlier_share,     -0.6,  0.3, {  -2.27,  -1.32,  -0.17,   0.00,   0.00,   0.00,   0.18},   0.00},
    {OddsTerm::curves,    Measure::closeness,        -1.4, -0.0, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.6, -0.8, {  -0.14,  -0.00,   0.00,   0.00,   1.06,   2.14,   4.95},   3.22},
    {OddsTerm::curves,    Measure::offset,           -6.3,  1.4, {   0.63,   0.63,   0.63,   0.00,  -1.25,  -1.88,  -2.48},   0.63},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.6, {   0.36,   0.36,   0.36,   0.00,  -0.97,  -1.37,  -1.96},   0.36},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.1, {   3.71,   3.71,   3.71,   3.70,   3.41,   1.78,   0.29},   3.71},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  3.1, {  -1.90,  -2.02,  -2.94,  -5.57,  -7.89,  -9.48, -10.76},  -3.27},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   1.35,   0.78,   0.37,  -0.00,  -0.41,  -0.84,  -1.29},   1.10},
    {OddsTerm::curves,    Measure::contrast,         -0.4,  2.9, {  -8.55,  -5.15,  -0.98,  -0.00,   0.00,   0.00,   0.27},   0.00},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.7, {  -3.71,  -2.34,  -0.63,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::places,            0.0,  5.6, {   3.24,   2.87,   1.57,   0.00,  -1.49,  -2.58,  -3.50},   3.22},
    {OddsTerm::curves,    Measure::texture_mismatch, -6.3,  2.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::curves,    Measure::normal_error,     -6.0, -1.3, {   0.76,   0.76,   0.36,   0.00,  -1.51,  -2.88,  -4.01},   0.35},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, { -11.46, -11.46, -11.46, -11.58, -12.59, -13.80, -14.82}, -11.46},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -0.90,  -0.33,  -0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::overlap_count,     1.9,  8.6, {  -0.24,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::closeness,        -1.4, -0.0, {  -0.24,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  1.0, {   0.03,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.02},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.6, {   0.12,   0.12,  -0.51,  -1.67,  -1.67,  -1.67,  -1.82},  -0.52},
    {OddsTerm::sliding,   Measure::contrast,         -0.3,  2.8, {  -0.15,   0.00,   0.00,   0.00,   0.00,   0.19,   0.44},   0.00},
    {OddsTerm::sliding,   Measure::proximity,        -1.1,  5.3, {  -2.77,  -2.06,  -1.27,   0.00,   0.68,   0.97,   1.36},   0.50},
    {OddsTerm::sliding,   Measure::places,            0.0,  7.4, {   1.06,   1.06,   0.65,  -0.00,  -0.74,  -1.46,  -2.15},   1.06},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   2.65,   1.44,   0.64,  -0.00,  -0.57,  -1.11,  -1.64},   2.37},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   0.74,   1.37,   1.80,   2.04,   2.58,   3.54},   2.19},
    {OddsTerm::sliding,   Measure::normal_error,     -6.2, -1.8, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.97,  -1.88},   0.00},
    {OddsTerm::sliding,   Measure::far_free_space,   -6.3, -0.2, {   5.87,   3.84,   1.85,   0.00,  -1.56,  -2.74,  -3.73},   5.69},
    {OddsTerm::sliding,   Measure::texture_mismatch, -6.3,  2.3, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.15},   0.00},
    {OddsTerm::model,     Measure::visible_share,    -2.9, -0.1, {  -5.36,  -4.64,  -4.11,  -4.11,  -4.11,  -4.01,  -3.82},  -4.11},
    {OddsTerm::model,     Measure::visible_count,     2.8,  8.2, {  -4.17,  -3.05,  -1.69,   0.00,   1.56,   2.86,   4.02},   2.38},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  0.9, {   3.60,   2.42,   1.12,   0.00,  -0.87,  -2.70,  -4.55},   2.11},
    {OddsTerm::model,     Measure::model_free_space, -5.9,  1.8, {   0.00,   0.00,   0.00,   0.00,  -0.34,  -1.73,  -3.08},   0.00},
    {OddsTerm::model,     Measure::deep_free_space,  -6.3,  0.9, {   2.81,   1.96,   0.92,   0.00,  -1.03,  -1.57,  -2.07},   2.75},
    {OddsTerm::model,     Measure::contrast,         -0.1,  2.1, {  -0.31,   0.00,   0.00,   0.00,   0.72,   1.36,   1.96},   0.10},
    {OddsTerm::model,     Measure::constraint,       -4.9, -1.7, {  -3.05,  -2.12,  -1.11,   0.00,   0.96,   1.82,   2.09},   0.50},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.19,   1.08,   2.23,   2.50,   2.50},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -0.67,  -0.67,   0.89,   1.59,   2.13,   2.68,   2.82},   2.82},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -1.41,  -1.41,  -0.57,   0.00,   0.51,   0.51,   0.51},   0.51},
    {OddsTerm::winner,    Measure::arrivals,         -1.5,  5.8, {  -1.22,  -1.08,  -1.07,   0.00,   0.08,   0.08,   1.06},   0.01},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,  -0.07,  -1.74,  -4.31,  -5.90,  -6.89,  -7.75},  -0.03},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.0, {  -0.74,   0.21,   0.21,   0.21,   0.21,   0.21,   0.29},   0.25},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.18,  -0.88},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.8,  4.7, {   2.33,   1.96,   1.42,   0.00,  -0.34,  -0.34,  -0.47},   0.43},
    {OddsTerm::winner,    Measure::fit_conflict,     -2.8,  2.6, {   4.79,   4.00,   3.10,   1.93,   0.17,  -1.87,  -4.22},   3.22},
  };
  // clang-format on
  return curves;
}

double fitted_calibration() {
  return 0.8;
}

}  // namespace pcl_ia
