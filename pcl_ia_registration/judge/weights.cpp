// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.65,  -5.02,  -3.55,  -0.79,   1.59,   3.79,   5.61},   3.69},
    {OddsTerm::points,    Measure::matched_share,    -4.8,  0.1, {  -1.27,  -0.88,  -0.56,   0.00,   1.08,   2.41,   4.00},   2.38},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, { -14.11, -12.40, -10.19,  -7.06,  -3.03,   0.34,   3.20},  -8.71},
    {OddsTerm::contained, Measure::contrast,         -0.4,  2.8, {  -5.37,  -3.69,  -1.57,   0.00,   0.83,   1.25,   1.63},   0.14},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   4.94,   3.52,   1.88,  -0.00,  -1.83,  -3.50,  -4.87},   4.28},
    {OddsTerm::contained, Measure::places,            0.0,  8.5, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.16},   0.00},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -9.47,  -7.70,  -7.07,  -7.07,  -7.07,  -7.07,  -7.07},  -7.07},
    {OddsTerm::surfaces,  Measure::overlap_count,     1.9,  8.5, {  -0.39,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -1.0,  0.2, {  -1.43,  -0.81,  -0.00,   0.00,   0.00,   1.19,   4.08},   0.85},
    {OddsTerm::surfaces,  Measure::closeness,        -1.4, -0.0, {  -0.55,  -0.51,  -0.51,  -0.00,   0.31,   0.31,   0.31},   0.05},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.4, {  -8.12,  -5.73,  -2.59,   0.00,   0.58,   1.02,   2.50},   0.73},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.2, {  -0.14,   0.00,   0.00,   0.00,   0.32,   2.44,   3.15},   2.52},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.6, {   1.21,   0.89,   0.38,   0.00,  -0.53,  -1.96,  -4.13},   0.90},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3, -0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  1.0, {   0.93,   0.93,   0.93,   0.93,   0.93,   0.42,  -0.84},   0.93},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.1, {   5.10,   5.10,   5.03,   4.23,   3.31,   2.95,   2.70},   4.56},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,  -0.00,  -3.59, -10.38, -15.76},   0.00},
    {OddsTerm::surfaces,  Measure::contrast,         -0.3,  2.8, {  -6.48,  -3.65,  -0.74,   0.00,   0.00,   0.00,   0.14},  -0.15},
    {OddsTerm::surfaces,  Measure::proximity,        -1.1,  5.7, {  -0.90,  -0.75,  -0.75,   0.00,   0.06,   0.30,   0.61},  -0.36},
    {OddsTerm::surfaces,  Measure::places,            0.0,  8.7, {   0.99,   0.20,   0.00,   0.00,   0.00,   0.00,  -1.80},   0.92},
    {OddsTerm::curves,    Measure::overlap,          -3.1, -0.0, { -11.74, -10.73,  -9.56,  -9.56,  -7.68,  -7.26,  -6.80},  -7.50},
    {OddsTerm::curves,    Measure::overlap_count,     1.5,  6.8, {  -3.72,  -2.70,  -1.51,   0.00,   1.57,   1.86,   2.21},   1.04},
    {OddsTerm::curves,    Measure::inlier_share,     -0.7,  0.3, {  -0.46,  -0.19,  -0.06,   0.00,   1.18,   1.18,   1.18},   1.18},
    {OddsTerm::curves,    Measure::closeness,        -1.6, -0.0, {  -0.34,  -0.26,  -0.26,   0.00,   0.05,   0.05,   0.05},   0.03},
    {OddsTerm::curves,    Measure::constraint,       -7.4, -0.8, {  -3.96,  -2.88,  -1.56,   0.00,   0.84,   2.43,   4.74},   2.56},
    {OddsTerm::curves,    Measure::offset,           -6.3,  3.0, {   2.09,   2.09,   1.09,   0.00,  -1.16,  -2.05,  -2.82},   2.09},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.9, {   0.61,   0.61,   0.59,   0.00,  -0.48,  -0.95,  -1.37},   0.61},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.6, {   2.77,   2.77,   2.77,   2.77,   1.53,  -0.15,  -1.50},   2.77},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  3.2, {   0.05,   0.05,  -0.42,  -1.77,  -4.06,  -5.96,  -7.46},  -0.71},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   2.50,   2.50,   1.09,  -0.00,  -1.07,  -2.11,  -3.07},   2.50},
    {OddsTerm::curves,    Measure::contrast,         -0.5,  2.8, {  -9.55,  -6.50,  -2.42,  -0.00,   0.29,   0.43,   1.19},   0.34},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.6, {  -4.70,  -3.20,  -1.29,   0.00,   0.00,   0.00,   0.15},  -1.06},
    {OddsTerm::curves,    Measure::places,            0.0,  5.6, {   3.17,   1.61,   0.56,   0.00,  -0.40,  -0.85,  -1.32},   3.08},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, {  -8.00,  -8.70,  -9.39, -10.05, -10.69, -11.32, -11.91},  -8.00},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -2.98,  -1.61,  -0.36,  -0.00,   0.00,   0.62,   0.74},   0.41},
    {OddsTerm::sliding,   Measure::overlap_count,     1.4,  8.5, {  -0.66,  -0.00,   0.00,   0.00,   0.00,   0.00,   0.45},   0.00},
    {OddsTerm::sliding,   Measure::closeness,        -1.5, -0.0, {  -0.25,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  2.3, {   2.04,   0.42,   0.00,   0.00,  -0.28,  -0.65,  -1.06},   1.43},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.3, {   2.42,   2.42,   1.83,   0.25,  -1.33,  -2.57,  -3.60},   1.38},
    {OddsTerm::sliding,   Measure::contrast,         -0.4,  2.6, {  -2.27,  -1.62,  -0.92,   0.00,   0.25,   0.56,   1.23},   0.08},
    {OddsTerm::sliding,   Measure::proximity,        -1.0,  5.1, {  -3.59,  -2.44,  -1.03,  -0.00,   0.17,   0.43,   0.75},   0.00},
    {OddsTerm::sliding,   Measure::places,            0.0,  8.9, {   1.54,   0.99,   0.49,   0.00,  -0.50,  -1.01,  -1.52},   1.50},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,  -0.00,  -0.30,  -0.99,  -1.75},   0.00},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   0.32,   0.89,   1.89,   3.23,   4.58,   4.69},   4.29},
    {OddsTerm::model,     Measure::visible_share,    -2.9, -0.1, {  -5.29,  -5.05,  -4.89,  -4.89,  -4.89,  -4.89,  -4.75},  -4.89},
    {OddsTerm::model,     Measure::visible_count,     2.8,  8.2, {  -6.08,  -4.36,  -2.20,   0.00,   1.48,   1.58,   1.87},   1.53},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  0.9, {   2.28,   1.72,   0.71,   0.00,  -0.38,  -2.12,  -4.25},   0.92},
    {OddsTerm::model,     Measure::model_free_space, -6.3,  1.9, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.18,  -0.49},   0.00},
    {OddsTerm::model,     Measure::deep_free_space,  -6.3,  0.7, {   3.42,   2.50,   1.32,   0.00,  -1.27,  -1.88,  -2.34},   3.36},
    {OddsTerm::model,     Measure::contrast,          0.0,  1.6, {  -0.41,   0.00,   0.00,   0.00,   1.11,   2.65,   3.90},   0.70},
    {OddsTerm::model,     Measure::constraint,       -4.9, -1.8, {  -1.91,  -1.27,  -0.67,  -0.00,   1.03,   2.64,   3.61},   0.95},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.10,   0.29,   1.88,   1.95,   1.95},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -1.89,  -1.43,  -0.23,   0.65,   1.76,   2.48,   2.88},   2.57},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -1.50,  -1.04,  -0.17,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::arrivals,         -1.5,  5.7, {  -1.03,  -0.63,  -0.27,  -0.00,   0.23,   0.23,   0.23},   0.04},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,   0.00,  -2.37,  -4.68,  -6.38,  -7.59,  -8.60},   0.00},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.8,  0.1, {   0.37,   0.41,   0.41,   0.41,   0.41,   0.75,   0.75},   0.75},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.36,   0.00,   0.00,   0.00,  -0.04,  -0.70,  -1.34},  -0.02},
    {OddsTerm::winner,    Measure::fit_excess,       -3.7,  5.0, {   0.38,   0.38,   0.38,   0.00,   0.00,   0.00,  -0.43},   0.20},
    {OddsTerm::winner,    Measure::fit_conflict,     -2.8,  2.5, {   4.85,   4.19,   3.46,   2.50,   0.65,  -1.80,  -3.66},   2.89},
  };
  // clang-format on
  return curves;
}

}  // namespace pcl_ia
