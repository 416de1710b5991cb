// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.40,  -4.79,  -3.32,  -0.58,   1.81,   4.01,   5.83},   3.91},
    {OddsTerm::points,    Measure::matched_share,    -4.8,  0.1, {  -1.22,  -0.84,  -0.54,   0.00,   1.00,   2.22,   3.70},   2.19},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.8, { -14.06, -12.29, -10.01,  -6.86,  -2.89,   0.45,   3.31},  -8.83},
    {OddsTerm::contained, Measure::contrast,         -0.4,  2.8, {  -5.01,  -3.39,  -1.36,   0.00,   0.78,   1.22,   1.61},   0.22},
    {OddsTerm::contained, Measure::point_count,       2.4,  6.3, {  -0.01,  -0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   5.14,   3.51,   1.81,  -0.00,  -1.80,  -3.46,  -4.82},   4.50},
    {OddsTerm::contained, Measure::places,            0.0,  8.6, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.19},   0.00},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -9.78,  -8.15,  -7.09,  -7.09,  -7.09,  -7.09,  -7.09},  -7.09},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.1,  8.5, {  -0.46,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -1.0,  0.2, {  -1.29,  -0.72,  -0.00,   0.00,   0.00,   0.92,   3.43},   0.56},
    {OddsTerm::surfaces,  Measure::closeness,        -1.4, -0.0, {  -0.54,  -0.50,  -0.50,  -0.00,   0.40,   0.40,   0.40},   0.16},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.4, {  -7.37,  -5.17,  -2.28,   0.00,   0.42,   1.01,   2.55},   0.61},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.2, {  -0.14,   0.00,   0.00,   0.00,   0.69,   2.87,   3.61},   3.01},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.7, {   1.39,   0.99,   0.47,   0.00,  -0.68,  -1.90,  -3.50},   0.92},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3, -0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  1.0, {   0.91,   0.91,   0.91,   0.91,   0.91,   0.49,  -0.69},   0.91},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.2, {   4.78,   4.78,   4.57,   3.77,   2.70,   2.70,   2.70},   4.29},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,  -0.00,  -3.83, -10.23, -15.34},   0.00},
    {OddsTerm::surfaces,  Measure::contrast,         -0.4,  2.8, {  -5.92,  -3.66,  -0.71,   0.00,   0.23,   0.23,   0.36},   0.01},
    {OddsTerm::surfaces,  Measure::proximity,        -1.2,  5.7, {  -0.64,  -0.50,  -0.50,   0.00,   0.43,   0.98,   1.51},  -0.23},
    {OddsTerm::surfaces,  Measure::places,            0.0,  8.7, {   0.69,   0.35,   0.00,   0.00,   0.00,   0.00,  -1.75},   0.66},
    {OddsTerm::curves,    Measure::overlap,          -3.1, -0.0, { -11.25, -10.19,  -8.95,  -8.95,  -7.16,  -6.87,  -6.48},  -7.03},
    {OddsTerm::curves,    Measure::overlap_count,     1.5,  6.8, {  -3.87,  -2.77,  -1.47,   0.00,   1.55,   1.81,   2.14},   1.03},
    {OddsTerm::curves,    Measure::inlier_share,     -0.7,  0.3, {  -0.31,  -0.08,   0.00,   0.00,   1.08,   1.08,   1.08},   1.08},
    {OddsTerm::curves,    Measure::closeness,        -1.6, -0.0, {  -0.46,  -0.37,  -0.37,   0.00,   0.08,   0.08,   0.08},   0.04},
    {OddsTerm::curves,    Measure::constraint,       -7.4, -0.8, {  -3.27,  -2.41,  -1.41,   0.00,   0.79,   2.35,   4.56},   2.48},
    {OddsTerm::curves,    Measure::offset,           -6.3,  3.0, {   2.10,   2.10,   1.16,   0.00,  -1.31,  -2.28,  -3.13},   2.10},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.9, {   0.54,   0.54,   0.52,   0.00,  -0.40,  -0.84,  -1.25},   0.54},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.6, {   2.61,   2.61,   2.61,   2.61,   1.44,  -0.19,  -1.49},   2.61},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  3.2, {   0.13,   0.13,  -0.38,  -1.66,  -3.86,  -5.71,  -7.18},  -0.66},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   2.33,   2.33,   1.04,  -0.00,  -1.02,  -2.00,  -2.91},   2.33},
    {OddsTerm::curves,    Measure::contrast,         -0.5,  2.8, {  -9.18,  -6.25,  -2.35,  -0.00,   0.27,   0.43,   1.15},   0.33},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.6, {  -5.06,  -3.46,  -1.42,   0.00,   0.00,   0.00,   0.15},  -1.17},
    {OddsTerm::curves,    Measure::places,            0.0,  5.6, {   3.19,   1.59,   0.54,   0.00,  -0.39,  -0.84,  -1.31},   3.10},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, { -11.02, -11.49, -12.00, -12.60, -13.30, -14.01, -14.67}, -11.02},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -3.19,  -1.72,  -0.37,  -0.00,   0.00,   0.62,   0.81},   0.46},
    {OddsTerm::sliding,   Measure::overlap_count,     1.4,  8.5, {  -0.52,  -0.00,   0.00,   0.00,   0.00,   0.00,   0.44},   0.00},
    {OddsTerm::sliding,   Measure::closeness,        -1.5, -0.0, {  -0.18,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  2.3, {   2.53,   0.57,   0.00,   0.00,  -0.25,  -0.63,  -1.05},   1.79},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.3, {   2.39,   2.39,   1.81,   0.22,  -1.34,  -2.54,  -3.54},   1.43},
    {OddsTerm::sliding,   Measure::contrast,         -0.4,  2.6, {  -3.06,  -2.23,  -1.26,   0.00,   0.55,   1.05,   1.92},   0.20},
    {OddsTerm::sliding,   Measure::proximity,        -1.0,  5.1, {  -3.43,  -2.35,  -1.04,  -0.00,   0.39,   0.86,   1.33},   0.02},
    {OddsTerm::sliding,   Measure::places,            0.0,  8.9, {   1.92,   1.18,   0.56,   0.00,  -0.54,  -1.07,  -1.59},   1.87},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   1.01,   1.01,   0.61,  -0.00,  -0.77,  -1.59,  -2.38},   1.01},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   0.70,   1.61,   2.88,   4.50,   6.13,   6.51},   5.66},
    {OddsTerm::model,     Measure::visible_share,    -2.6, -0.6, {   0.11,   1.55,   1.62,   1.62,   1.62,   1.62,   1.62},   1.62},
    {OddsTerm::model,     Measure::visible_count,     5.7,  7.5, {  -6.17,  -2.09,  -0.00,   0.00,   0.00,   0.00,   0.14},   0.00},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  1.4, {   2.88,   2.18,   1.05,   0.00,  -0.55,  -2.80,  -4.89},   0.09},
    {OddsTerm::model,     Measure::model_free_space, -6.3,  1.4, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.27,  -2.63},   0.00},
    {OddsTerm::model,     Measure::contrast,         -0.1,  1.6, {  -0.22,   0.00,   0.00,   0.00,   0.00,   0.14,   0.54},   0.00},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.12,   0.26,   1.63,   1.63,   1.63},   0.00},
    {OddsTerm::winner,    Measure::lead,             -0.5,  5.5, {  -1.95,  -1.44,  -0.30,   0.53,   1.73,   2.30,   2.90},   2.47},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0,  6.0, {  -1.59,  -1.29,  -0.27,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::arrivals,         -1.5,  5.7, {  -0.96,  -0.55,  -0.17,  -0.00,   0.28,   0.28,   0.28},   0.07},
    {OddsTerm::winner,    Measure::minima,            1.0,  7.4, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,   0.00,  -2.37,  -4.61,  -6.24,  -7.41,  -8.39},   0.00},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.1, {   0.21,   0.44,   0.44,   0.44,   0.44,   0.64,   0.64},   0.64},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.19,   0.00,   0.00,   0.00,   0.00,  -0.43,  -0.90},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.8,  5.0, {   0.44,   0.42,   0.42,   0.00,   0.00,   0.00,  -0.38},   0.18},
    {OddsTerm::winner,    Measure::fit_conflict,     -3.1,  2.6, {   3.78,   3.78,   3.78,   3.70,   1.04,  -3.59,  -7.13},   3.70},
  };
  // clang-format on
  return curves;
}

}  // namespace pcl_ia
