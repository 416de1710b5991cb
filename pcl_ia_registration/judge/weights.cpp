// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.42,  -5.27,  -3.50,  -0.08,   3.09,   5.78,   7.91},   5.83},
    {OddsTerm::points,    Measure::matched_share,    -4.2,  0.0, {  -2.01,  -1.46,  -0.83,   0.00,   0.94,   1.16,   1.87},   1.46},
    {OddsTerm::points,    Measure::free_space,       -6.3,  0.6, {   0.00,  -0.20,  -0.42,  -0.70,  -1.03,  -1.39,  -1.78},  -0.02},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, { -16.78, -14.88, -12.37,  -8.43,  -2.73,   0.27,   2.65}, -10.11},
    {OddsTerm::contained, Measure::contrast,         -0.3,  2.7, {  -9.66,  -6.84,  -3.20,   0.00,   1.61,   1.72,   1.72},   0.39},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   4.42,   1.91,   0.67,  -0.00,  -0.65,  -1.29,  -1.91},   3.48},
    {OddsTerm::contained, Measure::places,            0.0,  5.7, {   0.00,   0.00,   0.00,   0.00,  -0.53,  -2.07,  -4.23},   0.00},
    {OddsTerm::loose,     Measure::proximity,        -1.2,  5.7, { -11.62,  -9.64,  -7.16,  -5.05,  -5.05,  -5.05,  -4.98},  -5.95},
    {OddsTerm::loose,     Measure::contrast,         -0.3,  2.7, {  -6.11,  -4.16,  -1.49,   0.00,   0.36,   0.68,   1.17},   0.09},
    {OddsTerm::loose,     Measure::scatter,           0.0,  0.8, {   0.07,   0.00,   0.00,   0.00,   0.00,  -0.48,  -1.01},   0.05},
    {OddsTerm::loose,     Measure::places,            0.0,  5.7, {   1.53,   1.45,   0.95,   0.00,  -0.94,  -1.86,  -2.71},   1.52},
    {OddsTerm::loose,     Measure::constraint,       -7.6, -0.8, {  -3.78,  -2.69,  -1.44,   0.00,   1.40,   3.08,   4.47},   1.79},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -9.31,  -7.84,  -6.85,  -6.85,  -6.85,  -6.85,  -6.85},  -6.85},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.2,  8.6, {  -0.44,  -0.27,  -0.27,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -0.9,  0.2, {  -3.52,  -2.14,  -0.68,   0.00,   0.16,   1.81,   3.30},   0.94},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.5, {  -8.22,  -5.51,  -1.93,   0.00,   0.47,   1.49,   1.80},   0.91},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.0, {  -1.77,  -0.94,   0.00,   0.00,   0.24,   1.67,   2.20},   1.69},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.6, {   1.21,   1.21,   0.54,   0.00,  -0.76,  -1.63,  -3.24},   1.05},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3,  0.5, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  0.7, {   0.75,   0.75,   0.75,   0.75,   0.75,  -0.08,  -2.28},   0.75},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.0, {   3.96,   3.71,   3.53,   2.23,   2.18,   2.18,   2.00},   3.86},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,  -0.00,  -0.06,  -0.30,  -0.60},   0.00},
    {OddsTerm::surfaces,  Measure::contrast,         -0.3,  2.5, {  -3.42,  -2.01,  -0.34,  -0.00,   0.61,   0.61,   0.61},   0.25},
    {OddsTerm::surfaces,  Measure::proximity,        -1.1,  5.3, {  -0.14,   0.00,   0.00,   0.00,   0.57,   1.29,   2.09},   0.00},
    {OddsTerm::surfaces,  Measure::places,            0.0,  7.2, {   1.40,   0.92,   0.20,   0.00,  -0.10,  -0.10,  -0.10},   1.35},
    {OddsTerm::surfaces,  Measure::texture_mismatch, -6.3,  2.8, {   0.00,   0.00,   0.00,   0.00,  -0.53,  -0.53,  -0.66},  -0.23},
    {OddsTerm::surfaces,  Measure::normal_error,     -6.0, -1.3, {   0.00,   0.00,   0.00,   0.00,  -0.47,  -1.40,  -2.25},   0.00},
    {OddsTerm::curves,    Measure::overlap,          -2.7, -0.0, { -11.93, -10.20,  -8.38,  -6.49,  -5.62,  -5.62,  -5.62},  -5.62},
    {OddsTerm::curves,    Measure::overlap_count,     2.2,  6.9, {  -2.00,  -0.97,  -0.00,   0.00,   0.00,   0.00,   0.99},   0.00},
    {OddsTerm::curves,    Measure::inlier_share,     -0.5,  0.3, {  -3.52,  -1.29,  -0.03,   0.00,   0.00,   0.00,   0.34},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.6, -0.8, {  -0.25,  -0.06,   0.00,   0.00,   1.71,   3.58,   6.81},   4.90},
    {OddsTerm::curves,    Measure::offset,           -6.3,  1.2, {   0.00,   0.00,   0.00,   0.00,  -0.81,  -1.55,  -2.23},   0.00},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.7, {   0.20,   0.20,   0.20,   0.00,  -1.20,  -1.51,  -2.15},   0.20},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.3, {   4.06,   4.06,   4.06,   3.78,   2.68,   0.76,  -0.72},   4.06},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  1.9, {  -0.68,  -1.88,  -3.26,  -5.39,  -6.27,  -6.87,  -7.47},  -0.76},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   0.63,   0.63,   0.33,  -0.00,  -0.41,  -0.85,  -1.27},   0.63},
    {OddsTerm::curves,    Measure::contrast,         -0.4,  2.8, {  -6.05,  -3.44,  -0.45,   0.00,   0.00,   0.43,   0.99},   0.04},
    {OddsTerm::curves,    Measure::proximity,        -1.1,  5.8, {  -0.48,  -0.20,   0.00,   0.00,   0.00,   0.00,   0.40},   0.00},
    {OddsTerm::curves,    Measure::places,            0.0,  5.5, {   2.45,   2.45,   1.52,   0.00,  -1.54,  -2.80,  -3.83},   2.45},
    {OddsTerm::curves,    Measure::texture_mismatch, -6.3,  2.2, {   0.45,   0.17,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::curves,    Measure::normal_error,     -6.2, -1.3, {   0.73,   0.73,   0.44,   0.00,  -0.63,  -1.34,  -1.99},   0.34},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, {  -9.07,  -9.92, -10.62, -10.97, -11.04, -11.12, -11.36},  -9.07},
    {OddsTerm::sliding,   Measure::overlap,          -3.4, -0.0, {  -2.20,  -1.39,  -0.52,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::overlap_count,     2.0,  8.6, {  -0.64,  -0.00,   0.00,   0.00,   0.03,   0.03,   0.03},   0.03},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  1.1, {   0.00,   0.00,   0.00,  -0.00,  -0.49,  -1.40,  -2.55},   0.00},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.0, {   2.63,  -1.65,  -4.90,  -7.03,  -8.44,  -9.47, -10.36},   2.38},
    {OddsTerm::sliding,   Measure::contrast,         -0.3,  2.6, {  -0.72,  -0.36,   0.00,   0.00,   0.42,   0.42,   0.42},   0.22},
    {OddsTerm::sliding,   Measure::proximity,        -1.2,  5.5, {  -0.45,  -0.20,   0.00,   0.00,   1.68,   3.28,   4.61},   1.29},
    {OddsTerm::sliding,   Measure::places,            0.0,  7.8, {   2.36,   1.67,   0.80,  -0.00,  -0.66,  -1.28,  -1.89},   2.31},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   1.27,   0.89,   0.49,  -0.00,  -0.48,  -1.01,  -1.59},   1.19},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   1.54,   3.09,   4.39,   5.16,   5.23,   5.23},   5.17},
    {OddsTerm::sliding,   Measure::normal_error,     -6.2, -1.8, {   0.31,   0.03,   0.03,   0.00,  -0.10,  -0.26,  -0.41},   0.01},
    {OddsTerm::sliding,   Measure::texture_mismatch, -6.3,  2.9, {   0.23,   0.18,   0.00,   0.00,   0.00,  -0.00,  -0.14},   0.00},
    {OddsTerm::model,     Measure::visible_share,    -3.1,  0.1, {  -8.48,  -7.50,  -6.40,  -6.40,  -6.40,  -6.21,  -5.93},  -6.40},
    {OddsTerm::model,     Measure::visible_count,     2.8,  8.2, {  -5.48,  -3.96,  -2.15,   0.00,   2.36,   3.84,   5.07},   3.20},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  0.9, {   2.19,   1.89,   1.11,   0.00,  -0.74,  -2.47,  -4.95},   1.19},
    {OddsTerm::model,     Measure::model_free_space, -6.0,  1.9, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.06},   0.00},
    {OddsTerm::model,     Measure::deep_free_space,  -6.3,  1.2, {   3.24,   2.19,   1.03,   0.00,  -0.69,  -0.74,  -0.93},   3.16},
    {OddsTerm::model,     Measure::contrast,         -0.1,  2.0, {  -0.51,  -0.00,   0.00,   0.00,   0.15,   0.54,   0.96},   0.01},
    {OddsTerm::model,     Measure::constraint,       -5.2, -1.6, {  -2.37,  -1.60,  -0.73,  -0.00,   0.67,   2.49,   3.50},   0.47},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.58,   0.77,   1.17,   1.60,   1.60},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -0.29,  -0.18,   1.32,   2.57,   3.39,   3.89,   4.26},   4.21},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -2.10,  -1.55,  -0.97,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::arrivals,         -1.4,  5.4, {  -2.00,  -1.34,  -0.62,   0.00,   0.17,   0.17,   0.17},   0.01},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,   0.00,  -2.15,  -5.17,  -6.00,  -6.00,  -6.00},   0.00},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.0, {   0.17,   0.92,   0.92,   0.92,   0.92,   0.92,   0.92},   0.92},
    {OddsTerm::winner,    Measure::fit_noise,        -4.8,  0.3, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.53,  -1.25},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.6,  4.9, {   0.22,   0.22,   0.22,   0.00,  -0.36,  -0.36,  -0.60},   0.09},
    {OddsTerm::winner,    Measure::fit_conflict,     -2.8,  2.9, {   3.76,   3.10,   2.36,   1.24,  -0.89,  -3.04,  -4.84},   2.02},
  };
  // clang-format on
  return curves;
}

double fitted_calibration() {
  return 0.8;
}

}  // namespace pcl_ia
