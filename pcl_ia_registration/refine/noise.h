#pragma once

#include <pcl_ia_registration/refine/residuals.h>

namespace pcl_ia {

/// Values of ε. A narrow gate leaves few outliers, and a far point's noise is often several times
/// the typical one. So there a residual is likelier an outlier only beyond 11 standard deviations,
/// and in a wide gate beyond 3.7.
constexpr float kFewOutliers = 0.0005F;
constexpr float kManyOutliers = 0.03F;

/// The model of one kind of residual: a point lies on the other surface within the noise, or it is
/// something else. The density is u² + ε with u = 1 / (1 + r² / w²): Student's t of three degrees
/// of freedom on a uniform floor. The width w follows the noise, and grows with the lateral
/// distance, over which the error of a normal tells.
struct Noise {
  double deviation = 0;
  float outlier_density = kFewOutliers;

  /// Each residual's weight in reweighted least squares, from 1 down.
  void weigh(const ResidualBlock& block, float* weights) const;
  /// A residual loses weight as it grows, so the cost curves less than the weights say: by this
  /// factor.
  double slope_over_weight(const Residuals& residuals) const;
  /// The log of each residual's density over an outlier's; 0 where there is none.
  void log_likelihoods(const ResidualBlock& block, bool forgives_normals, float* logs) const;
  /// The residual is an inlier even where outliers are many. `lateral` is squared.
  bool explains(float value, float lateral) const;
};

/// The standard deviation of the tightest cluster about 0 that holds a good share of the residuals.
double deviation_of_inliers(const Residuals& residuals, float outlier_density);

/// The root mean square of those that the noise model takes for inliers.
double inliers_rms(const Residuals& residuals, const Noise& noise);

/// The standard deviation of all residuals, after `fitted` degrees of freedom were fitted.
double deviation_of_all(const Residuals& residuals, int fitted);

}  // namespace pcl_ia
