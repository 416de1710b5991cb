// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -3.30,  -3.27,  -2.22,  -0.41,   1.22,   4.72,   8.27},   0.82},
    {OddsTerm::points,    Measure::matched_share,    -5.5,  0.1, {  -7.50,  -4.77,  -2.00,  -0.00,   0.98,   1.00,   1.78},   0.99},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.7, { -18.10, -14.66, -10.85,  -9.80,  -9.32,  -6.02,  -1.49}, -10.32},
    {OddsTerm::contained, Measure::contrast,         -0.5,  2.8, {  -1.68,  -0.91,  -0.70,  -0.00,   0.68,   1.45,   2.08},   0.18},
    {OddsTerm::contained, Measure::point_count,       2.4,  6.3, {  -0.03,  -0.03,  -0.03,   0.00,   0.15,   0.15,   0.15},   0.15},
    {OddsTerm::contained, Measure::places,            0.0,  8.5, {   4.79,   2.94,   0.87,   0.00,  -0.60,  -1.13,  -1.67},   4.61},
    {OddsTerm::surfaces,  Measure::overlap,          -3.2, -0.0, { -11.14,  -8.77,  -8.11,  -8.11,  -8.11,  -8.11,  -8.11},  -8.11},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.1,  8.7, {  -0.28,  -0.04,  -0.04,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -0.9,  0.2, {  -0.48,  -0.48,   0.00,   0.00,   0.00,   1.73,   3.85},   0.85},
    {OddsTerm::surfaces,  Measure::closeness,        -1.3, -0.0, {  -1.08,  -1.08,  -0.95,   0.00,   0.18,   0.18,   0.18},   0.00},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.4, {  -9.79,  -7.17,  -3.98,   0.00,   0.92,   1.98,   6.05},   1.33},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.0, {  -0.00,  -0.00,   0.00,   0.00,   0.37,   3.13,   3.38},   3.16},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.8, {   1.34,   1.34,   0.67,   0.00,  -0.61,  -1.40,  -3.52},   1.12},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3, -0.3, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  1.4, {   5.00,   5.00,   5.00,   5.00,   5.00,   4.59,   4.16},   5.00},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.1, {   0.42,   0.42,   0.19,  -0.76,  -1.99,  -2.08,  -2.62},  -0.21},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.6, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.25,  -5.41},   0.00},
    {OddsTerm::surfaces,  Measure::contrast,         -0.4,  2.8, {  -8.88,  -5.08,  -1.10,   0.00,   0.09,   0.09,   0.25},  -0.00},
    {OddsTerm::surfaces,  Measure::proximity,        -1.2,  5.7, {  -0.00,   0.00,   0.00,   0.00,   1.44,   2.87,   4.53},   0.00},
    {OddsTerm::surfaces,  Measure::places,            0.0,  8.7, {   0.72,   0.72,   0.72,   0.00,   0.00,  -0.08,  -2.32},   0.72},
    {OddsTerm::curves,    Measure::overlap,          -3.0, -0.0, { -10.51, -10.05,  -9.72,  -9.72,  -7.25,  -6.87,  -6.79},  -7.02},
    {OddsTerm::curves,    Measure::overlap_count,     1.5,  7.0, {  -3.56,  -2.65,  -1.42,   0.00,   1.84,   2.88,   3.70},   0.57},
    {OddsTerm::curves,    Measure::inlier_share,     -0.8,  0.3, {  -0.64,  -0.23,   0.00,   0.00,   1.46,   1.46,   1.46},   1.46},
    {OddsTerm::curves,    Measure::closeness,        -1.5, -0.0, {  -0.03,  -0.03,  -0.03,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.6, -0.8, {  -4.97,  -3.70,  -2.14,   0.00,   1.72,   3.23,   5.06},   3.43},
    {OddsTerm::curves,    Measure::offset,           -6.3,  2.9, {   2.28,   2.28,   1.30,   0.00,  -1.49,  -2.37,  -2.92},   2.28},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.9, {   0.27,   0.27,   0.27,   0.00,   0.00,  -0.07,  -0.16},   0.27},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.6, {   2.34,   2.34,   2.34,   2.34,   1.14,  -0.87,  -2.70},   2.34},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  2.7, {   1.24,   1.24,   0.43,  -0.62,  -2.58,  -3.75,  -4.73},   0.02},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.6, {   1.24,   1.24,   0.70,   0.00,  -0.88,  -2.33,  -4.24},   1.24},
    {OddsTerm::curves,    Measure::contrast,         -0.5,  3.0, { -15.79,  -8.64,  -1.73,   0.00,   0.00,   0.00,   1.62},   0.00},
    {OddsTerm::curves,    Measure::proximity,        -1.1,  5.6, {  -5.51,  -3.75,  -2.00,   0.00,   0.30,   1.62,   3.33},  -0.95},
    {OddsTerm::curves,    Measure::places,            0.0,  6.1, {   3.33,   1.48,   0.30,   0.00,   0.00,   0.00,  -0.00},   3.27},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, {  -7.49,  -7.75,  -7.98,  -7.98,  -7.98,  -8.26,  -8.98},  -7.49},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -1.30,  -0.35,  -0.00,   0.00,   0.00,   0.00,   0.05},   0.00},
    {OddsTerm::sliding,   Measure::overlap_count,     1.5,  8.7, {  -2.28,   0.00,   0.00,   0.00,   0.00,   0.00,   1.14},   0.00},
    {OddsTerm::sliding,   Measure::closeness,        -1.4, -0.0, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.41,   0.54},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  1.8, {   1.32,   0.00,   0.00,   0.00,   0.00,  -0.58,  -1.42},   0.75},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.2, {   2.51,   0.53,  -0.62,  -0.92,  -0.92,  -0.92,  -0.92},  -0.71},
    {OddsTerm::sliding,   Measure::contrast,         -0.4,  2.6, {  -1.18,  -1.13,  -1.13,   0.00,   0.00,   0.00,   0.20},   0.00},
    {OddsTerm::sliding,   Measure::proximity,        -1.0,  5.1, {  -5.14,  -3.54,  -1.62,  -0.00,   0.89,   2.17,   3.02},   0.01},
    {OddsTerm::sliding,   Measure::places,            0.0,  8.7, {   4.75,   2.23,   0.69,   0.00,  -0.71,  -1.43,  -2.18},   4.57},
    {OddsTerm::model,     Measure::visible_share,    -2.6, -0.6, {   2.39,   3.34,   3.53,   3.53,   3.53,   3.53,   3.53},   3.53},
    {OddsTerm::model,     Measure::visible_count,     5.7,  7.5, {  -6.64,  -2.53,  -0.00,  -0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  1.4, {   2.26,   0.53,   0.00,   0.00,  -0.80,  -3.89,  -7.08},  -0.02},
    {OddsTerm::model,     Measure::model_free_space, -6.3,  1.6, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.51,  -1.66},   0.00},
    {OddsTerm::model,     Measure::contrast,          0.0,  1.6, {  -0.29,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   1.22,   1.77,   2.34,   3.87,   3.87},   0.00},
    {OddsTerm::winner,    Measure::lead,             -2.0, 10.0, {  -0.77,  -0.56,   0.75,   1.95,   3.07,   3.07,   3.07},   2.70},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0, 16.0, {  -2.05,  -0.24,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::arrivals,         -1.7,  6.5, {  -1.18,  -0.71,  -0.21,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::minima,            0.6,  7.5, {   0.00,   0.00,   0.00,   0.00,   0.00,  -0.00,  -0.00},   0.00},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.1, {   0.18,   0.56,   0.56,   0.56,   0.56,   0.56,   1.06},   0.61},
    {OddsTerm::winner,    Measure::fit_noise,        -4.8,  0.2, {   0.00,   0.00,   0.00,   0.00,  -0.33,  -1.25,  -2.40},  -0.15},
    {OddsTerm::winner,    Measure::fit_excess,       -4.3,  5.0, {   0.48,   0.48,   0.48,   0.00,   0.00,   0.00,  -1.01},   0.11},
  };
  // clang-format on
  return curves;
}

}  // namespace pcl_ia
