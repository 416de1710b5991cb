// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -4.84,  -4.84,  -3.17,   0.33,   2.85,   4.40,   4.72},   4.33},
    {OddsTerm::points,    Measure::matched_share,    -5.2,  0.0, {  -0.67,  -0.51,  -0.23,   0.00,   0.34,   0.68,   1.53},   1.03},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, { -13.11, -11.56,  -9.59,  -6.55,  -2.82,   0.32,   2.69},  -7.74},
    {OddsTerm::contained, Measure::contrast,         -0.3,  2.7, {  -9.25,  -6.66,  -3.36,   0.00,   3.04,   4.86,   4.86},   0.67},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   0.14,   0.14,   0.14,  -0.00,  -0.30,  -0.67,  -1.08},   0.14},
    {OddsTerm::contained, Measure::places,            0.0,  5.7, {   0.00,   0.00,   0.00,   0.00,  -0.61,  -1.34,  -2.96},   0.00},
    {OddsTerm::loose,     Measure::proximity,        -1.2,  5.7, {  -8.49,  -6.19,  -3.17,  -1.13,  -1.13,  -1.13,  -1.13},  -1.93},
    {OddsTerm::loose,     Measure::contrast,         -0.3,  2.7, {  -7.10,  -3.64,   0.00,   0.00,   0.00,   0.01,   0.01},   0.00},
    {OddsTerm::loose,     Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.28,  -2.64},   0.00},
    {OddsTerm::loose,     Measure::places,            0.0,  5.7, {   1.21,   0.91,   0.40,   0.00,  -0.42,  -1.29,  -2.23},   1.16},
    {OddsTerm::loose,     Measure::constraint,       -7.6, -0.8, {  -8.34,  -5.39,  -1.45,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -9.37,  -9.32,  -8.76,  -8.76,  -8.76,  -8.76,  -8.76},  -8.76},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.2,  8.6, {  -2.49,  -1.63,  -0.76,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -0.9,  0.2, {  -1.53,  -1.29,   0.00,   0.00,   0.00,   0.37,   1.65},   0.18},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.5, {  -5.61,  -3.83,  -1.54,   0.00,   0.58,   2.01,   4.57},   1.20},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.0, {  -7.87,  -4.95,  -1.08,   0.00,   0.82,   3.27,   4.21},   3.32},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.3, {   1.31,   1.31,   0.95,   0.00,  -0.73,  -1.27,  -2.15},   1.19},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3,  0.4, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  0.9, {   5.05,   5.05,   5.05,   5.05,   5.05,   3.95,   2.22},   5.05},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.6, {   1.81,   1.81,   1.81,   0.17,  -0.94,  -0.94,  -1.03},   1.50},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.71,   0.71,   0.00,  -0.00,  -0.04,  -0.27,  -0.57},   0.71},
    {OddsTerm::surfaces,  Measure::contrast,         -0.2,  2.5, {  -1.85,  -1.07,  -0.37,   0.00,   0.09,   0.09,   0.09},   0.02},
    {OddsTerm::surfaces,  Measure::proximity,        -1.1,  5.2, {  -0.14,   0.00,   0.00,   0.00,   2.27,   3.89,   5.00},   0.00},
    {OddsTerm::surfaces,  Measure::places,            0.0,  7.5, {   0.46,   0.46,   0.43,   0.00,  -0.91,  -1.62,  -2.17},   0.46},
    {OddsTerm::surfaces,  Measure::far_free_space,   -6.3, -0.1, {   0.00,   0.00,   0.00,   0.00,  -0.30,  -0.53,  -0.69},   0.00},
    {OddsTerm::surfaces,  Measure::texture_mismatch, -6.3,  2.8, {   0.00,   0.00,   0.00,   0.00,  -1.01,  -1.01,  -1.15},  -0.44},
    {OddsTerm::surfaces,  Measure::normal_error,     -6.0, -1.3, {   1.02,   1.02,   1.02,   0.00,  -1.15,  -3.50,  -5.31},   0.26},
    {OddsTerm::curves,    Measure::overlap,          -2.9, -0.0, { -10.41,  -8.95,  -7.19,  -6.09,  -4.92,  -4.92,  -4.92},  -4.92},
    {OddsTerm::curves,    Measure::overlap_count,     2.1,  6.9, {  -1.52,  -0.63,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::inlier_share,     -0.6,  0.3, {  -3.69,  -2.28,  -0.49,   0.00,   0.00,   0.00,   0.21},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.6, -0.8, {  -2.62,  -1.71,  -0.63,   0.00,   1.40,   2.59,   5.72},   3.78},
    {OddsTerm::curves,    Measure::offset,           -6.3,  1.4, {   0.55,   0.55,   0.55,   0.00,  -1.09,  -1.65,  -2.20},   0.55},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.6, {   0.44,   0.44,   0.44,   0.00,  -0.86,  -1.22,  -1.72},   0.44},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.1, {   3.54,   3.54,   3.54,   3.54,   3.54,   2.14,   0.88},   3.54},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  3.1, {  -1.42,  -1.42,  -2.12,  -4.65,  -6.88,  -8.42,  -9.66},  -2.44},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   0.39,   0.28,   0.17,  -0.00,  -0.29,  -0.68,  -1.10},   0.34},
    {OddsTerm::curves,    Measure::contrast,         -0.4,  2.9, {  -8.13,  -4.86,  -0.84,  -0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.7, {  -1.99,  -1.13,  -0.13,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::places,            0.0,  5.6, {   3.56,   3.17,   1.76,   0.00,  -1.68,  -2.87,  -3.87},   3.54},
    {OddsTerm::curves,    Measure::texture_mismatch, -6.3,  2.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::curves,    Measure::normal_error,     -6.0, -1.3, {   0.34,   0.34,   0.34,   0.00,  -1.30,  -2.55,  -3.59},   0.33},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, { -10.77, -11.30, -12.19, -13.97, -16.41, -18.78, -20.62}, -10.77},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -0.27,  -0.03,  -0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::overlap_count,     1.9,  8.6, {  -1.02,  -0.72,  -0.43,   0.00,   0.22,   0.22,   0.22},   0.22},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  1.0, {   0.54,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.43},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.6, {  -1.26,  -2.61,  -4.16,  -5.98,  -6.81,  -7.50,  -8.14},  -4.18},
    {OddsTerm::sliding,   Measure::contrast,         -0.3,  2.8, {  -0.14,   0.00,   0.00,   0.00,   0.49,   1.02,   1.50},   0.08},
    {OddsTerm::sliding,   Measure::proximity,        -1.1,  5.3, {  -1.36,  -0.92,  -0.50,   0.00,   1.40,   2.55,   3.53},   1.03},
    {OddsTerm::sliding,   Measure::places,            0.0,  7.4, {   3.13,   1.81,   0.81,  -0.00,  -0.70,  -1.32,  -1.90},   3.09},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   0.20,   0.20,   0.20,  -0.00,  -0.33,  -0.73,  -1.16},   0.20},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   1.59,   2.79,   3.62,   4.16,   4.85,   5.84},   4.38},
    {OddsTerm::sliding,   Measure::normal_error,     -6.2, -1.8, {   0.25,   0.25,   0.25,   0.00,  -1.88,  -4.18,  -5.98},   0.05},
    {OddsTerm::sliding,   Measure::far_free_space,   -6.3, -0.2, {   6.25,   4.13,   2.02,   0.00,  -1.82,  -3.14,  -4.22},   6.06},
    {OddsTerm::sliding,   Measure::texture_mismatch, -6.3,  2.3, {   3.64,   2.13,   0.81,   0.00,  -0.83,  -1.38,  -1.93},  -0.09},
    {OddsTerm::model,     Measure::visible_share,    -2.9, -0.1, {  -4.78,  -4.10,  -3.60,  -3.60,  -3.60,  -3.52,  -3.34},  -3.60},
    {OddsTerm::model,     Measure::visible_count,     2.8,  8.2, {  -4.24,  -3.10,  -1.71,   0.00,   1.56,   2.85,   3.99},   2.37},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  0.9, {   3.66,   2.48,   1.16,   0.00,  -0.99,  -2.87,  -4.72},   2.16},
    {OddsTerm::model,     Measure::model_free_space, -5.9,  1.8, {   0.00,   0.00,   0.00,   0.00,  -0.26,  -1.51,  -2.72},   0.00},
    {OddsTerm::model,     Measure::deep_free_space,  -6.3,  0.9, {   2.52,   1.74,   0.80,   0.00,  -0.95,  -1.45,  -1.92},   2.46},
    {OddsTerm::model,     Measure::contrast,         -0.1,  2.1, {  -0.30,   0.00,   0.00,   0.00,   0.74,   1.39,   2.00},   0.10},
    {OddsTerm::model,     Measure::constraint,       -4.9, -1.7, {  -3.04,  -2.10,  -1.08,   0.00,   0.91,   1.83,   2.16},   0.48},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.21,   0.87,   1.87,   2.34,   2.34},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -0.99,  -0.99,   0.73,   1.64,   1.81,   2.31,   2.35},   2.35},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -1.19,  -1.19,  -0.53,   0.00,   0.45,   0.45,   0.45},   0.45},
    {OddsTerm::winner,    Measure::arrivals,         -1.5,  5.8, {  -0.99,  -0.84,  -0.82,   0.00,   0.00,   0.00,   0.94},   0.00},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,  -0.09,  -1.91,  -4.52,  -5.99,  -6.83,  -7.59},  -0.03},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.0, {  -0.57,   0.48,   0.48,   0.48,   0.48,   0.48,   0.48},   0.48},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.29,  -1.00},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.8,  4.7, {   1.71,   1.50,   1.05,   0.00,  -0.33,  -0.54,  -0.83},   0.32},
    {OddsTerm::winner,    Measure::fit_conflict,     -2.8,  2.6, {   4.78,   3.98,   3.06,   1.86,   0.02,  -2.23,  -4.70},   3.18},
  };
  // clang-format on
  return curves;
}

double fitted_calibration() {
  return 0.8;
}

}  // namespace pcl_ia
