// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
    {OddsTerm::points,    Measure::coincidence,       0.2,  1.0, {  -5.41,  -4.97,  -3.68,  -1.20,   1.12,   3.35,   5.20},   3.25},
    {OddsTerm::points,    Measure::matched_share,    -4.8,  0.1, {  -1.13,  -0.77,  -0.51,   0.00,   0.97,   2.28,   3.83},   2.26},
    {OddsTerm::contained, Measure::proximity,        -1.2,  5.8, { -13.78, -12.02,  -9.75,  -6.57,  -2.61,   0.63,   3.36},  -8.53},
    {OddsTerm::contained, Measure::contrast,         -0.4,  2.8, {  -4.99,  -3.42,  -1.45,   0.00,   0.78,   1.12,   1.47},   0.23},
    {OddsTerm::contained, Measure::point_count,       2.4,  6.3, {  -0.06,  -0.01,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::contained, Measure::scatter,           0.0,  0.8, {   4.76,   3.17,   1.64,  -0.00,  -1.65,  -3.18,  -4.44},   4.14},
    {OddsTerm::contained, Measure::places,            0.0,  8.6, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.19},   0.00},
    {OddsTerm::surfaces,  Measure::overlap,          -3.1, -0.0, {  -9.43,  -8.01,  -7.11,  -7.11,  -7.11,  -7.11,  -7.11},  -7.11},
    {OddsTerm::surfaces,  Measure::overlap_count,     2.1,  8.5, {  -0.44,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::inlier_share,     -1.0,  0.2, {  -1.32,  -0.74,  -0.00,   0.00,   0.00,   0.87,   3.34},   0.53},
    {OddsTerm::surfaces,  Measure::closeness,        -1.4, -0.0, {  -0.78,  -0.71,  -0.71,  -0.00,   0.20,   0.20,   0.20},   0.08},
    {OddsTerm::surfaces,  Measure::constraint,       -7.4, -1.4, {  -6.69,  -4.78,  -2.30,   0.00,   0.65,   1.26,   2.56},   0.85},
    {OddsTerm::surfaces,  Measure::relief,           -7.8, -0.2, {  -0.14,   0.00,   0.00,   0.00,   0.83,   2.87,   3.56},   3.00},
    {OddsTerm::surfaces,  Measure::offset,           -6.3,  0.7, {   1.59,   1.17,   0.66,   0.00,  -0.54,  -1.85,  -3.44},   1.09},
    {OddsTerm::surfaces,  Measure::crossing,         -6.3, -0.2, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::surfaces,  Measure::back_facing,      -6.3,  1.0, {   0.74,   0.74,   0.74,   0.74,   0.74,   0.43,  -0.37},   0.74},
    {OddsTerm::surfaces,  Measure::free_space,       -6.3,  3.2, {   4.42,   4.42,   4.42,   3.75,   2.77,   2.77,   2.77},   4.18},
    {OddsTerm::surfaces,  Measure::scatter,           0.0,  0.8, {   0.00,   0.00,   0.00,  -0.00,  -3.64,  -9.45, -14.09},   0.00},
    {OddsTerm::surfaces,  Measure::contrast,         -0.4,  2.8, {  -6.29,  -3.92,  -0.84,   0.00,   0.00,   0.00,   0.14},   0.00},
    {OddsTerm::surfaces,  Measure::proximity,        -1.2,  5.7, {  -0.63,  -0.48,  -0.48,   0.00,   0.33,   0.87,   1.40},  -0.23},
    {OddsTerm::surfaces,  Measure::places,            0.0,  8.7, {   0.73,   0.45,   0.00,   0.00,   0.00,  -0.03,  -1.40},   0.71},
    {OddsTerm::curves,    Measure::overlap,          -3.1, -0.0, { -12.24, -11.24, -10.10,  -9.76,  -7.82,  -6.87,  -6.02},  -7.40},
    {OddsTerm::curves,    Measure::overlap_count,     1.5,  6.8, {  -3.26,  -2.31,  -1.23,   0.00,   1.33,   1.98,   2.55},   0.88},
    {OddsTerm::curves,    Measure::inlier_share,     -0.7,  0.3, {  -0.68,  -0.38,  -0.18,   0.00,   1.26,   1.26,   1.26},   1.26},
    {OddsTerm::curves,    Measure::closeness,        -1.6, -0.0, {  -0.36,  -0.26,  -0.26,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::curves,    Measure::constraint,       -7.4, -0.8, {  -3.80,  -2.77,  -1.53,   0.00,   0.99,   2.61,   4.47},   2.73},
    {OddsTerm::curves,    Measure::offset,           -6.3,  3.0, {   1.82,   1.82,   1.01,   0.00,  -1.01,  -1.80,  -2.51},   1.82},
    {OddsTerm::curves,    Measure::crossing,         -6.3, -1.9, {   0.82,   0.82,   0.66,   0.00,  -0.42,  -0.74,  -1.06},   0.82},
    {OddsTerm::curves,    Measure::back_facing,      -6.3,  1.6, {   2.37,   2.37,   2.37,   2.35,   1.15,  -0.35,  -1.57},   2.37},
    {OddsTerm::curves,    Measure::free_space,       -6.3,  3.2, {   0.44,   0.44,  -0.23,  -1.50,  -3.54,  -5.15,  -6.44},  -0.51},
    {OddsTerm::curves,    Measure::scatter,           0.0,  0.8, {   1.91,   1.91,   0.88,  -0.00,  -0.92,  -1.84,  -2.70},   1.91},
    {OddsTerm::curves,    Measure::contrast,         -0.5,  2.8, {  -8.19,  -5.53,  -2.03,  -0.00,   0.20,   0.24,   0.95},   0.21},
    {OddsTerm::curves,    Measure::proximity,        -1.2,  5.6, {  -4.38,  -2.96,  -1.19,   0.00,   0.00,   0.00,   0.15},  -0.97},
    {OddsTerm::curves,    Measure::places,            0.0,  5.6, {   3.45,   1.89,   0.75,   0.00,  -0.58,  -1.14,  -1.68},   3.36},
    {OddsTerm::sliding,   Measure::freedom,           1.0,  3.5, { -11.54, -12.09, -12.67, -13.29, -13.93, -14.55, -15.14}, -11.54},
    {OddsTerm::sliding,   Measure::overlap,          -3.3, -0.0, {  -3.15,  -1.73,  -0.43,  -0.00,   0.02,   0.69,   1.01},   0.52},
    {OddsTerm::sliding,   Measure::overlap_count,     1.4,  8.5, {  -0.48,  -0.00,   0.00,   0.00,   0.00,   0.00,   0.31},   0.00},
    {OddsTerm::sliding,   Measure::closeness,        -1.5, -0.0, {  -0.19,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::sliding,   Measure::offset,           -6.3,  2.3, {   2.50,   0.63,   0.00,   0.00,  -0.25,  -0.63,  -1.04},   1.80},
    {OddsTerm::sliding,   Measure::free_space,       -6.3,  3.3, {   2.75,   2.53,   1.73,   0.24,  -1.17,  -2.27,  -3.21},   1.37},
    {OddsTerm::sliding,   Measure::contrast,         -0.4,  2.6, {  -2.75,  -1.98,  -1.11,   0.00,   0.54,   0.93,   1.65},   0.19},
    {OddsTerm::sliding,   Measure::proximity,        -1.0,  5.1, {  -2.94,  -2.02,  -0.92,  -0.00,   0.38,   0.85,   1.33},   0.02},
    {OddsTerm::sliding,   Measure::places,            0.0,  8.9, {   1.75,   1.11,   0.54,   0.00,  -0.53,  -1.06,  -1.58},   1.71},
    {OddsTerm::sliding,   Measure::scatter,           0.0,  0.8, {   0.96,   0.96,   0.58,  -0.00,  -0.71,  -1.47,  -2.21},   0.96},
    {OddsTerm::sliding,   Measure::nearness,          0.0,  3.0, {   0.00,   0.92,   1.96,   3.23,   4.79,   6.35,   6.76},   5.92},
    {OddsTerm::model,     Measure::visible_share,    -2.6, -0.6, {  -0.82,   0.43,   0.62,   0.62,   0.62,   0.62,   0.62},   0.62},
    {OddsTerm::model,     Measure::visible_count,     5.7,  7.5, {  -4.79,  -1.66,  -0.00,   0.00,   0.00,   0.00,   0.16},   0.00},
    {OddsTerm::model,     Measure::past_outline,     -6.3,  1.4, {   3.12,   2.29,   1.13,   0.00,  -0.46,  -2.53,  -4.51},   0.40},
    {OddsTerm::model,     Measure::model_free_space, -6.3,  1.4, {   0.00,   0.00,   0.00,   0.00,   0.00,  -1.90,  -3.52},   0.00},
    {OddsTerm::model,     Measure::contrast,         -0.1,  1.6, {  -0.23,   0.00,   0.00,   0.00,   0.00,   0.20,   0.60},   0.00},
    {OddsTerm::prior,     Measure::nearness,          0.0,  3.0, {   0.00,   0.00,   0.28,   0.34,   1.70,   1.73,   1.73},   0.00},
    {OddsTerm::winner,    Measure::lead,             -2.0, 10.0, {  -1.95,  -1.95,   0.10,   1.74,   2.60,   2.82,   2.82},   2.09},
    {OddsTerm::winner,    Measure::lead_over_chance,  0.0, 16.0, {  -1.37,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00},   0.00},
    {OddsTerm::winner,    Measure::arrivals,         -1.5,  5.7, {  -0.54,  -0.26,  -0.05,  -0.00,   0.17,   0.17,   0.17},   0.04},
    {OddsTerm::winner,    Measure::minima,            1.0,  7.4, {   0.00,   0.00,   0.00,   0.00,   0.00,   0.00,  -0.14},   0.00},
    {OddsTerm::winner,    Measure::mirror_lead,      -3.0,  9.0, {   0.00,   0.00,  -2.09,  -3.99,  -5.38,  -6.41,  -7.29},   0.00},
    {OddsTerm::winner,    Measure::fit_inliers,      -2.9,  0.1, {   0.16,   0.49,   0.49,   0.49,   0.49,   0.56,   0.56},   0.56},
    {OddsTerm::winner,    Measure::fit_noise,        -4.7,  0.2, {   0.28,   0.00,   0.00,   0.00,   0.00,  -0.24,  -0.61},   0.00},
    {OddsTerm::winner,    Measure::fit_excess,       -3.8,  5.0, {   0.30,   0.23,   0.23,   0.00,   0.00,   0.00,  -0.26},   0.10},
    {OddsTerm::winner,    Measure::fit_conflict,     -3.1,  2.6, {   3.82,   3.82,   3.82,   3.57,   1.25,  -2.42,  -5.28},   3.57},
  };
  // clang-format on
  return curves;
}

}  // namespace pcl_ia
