#pragma once

// The inner loop of point-to-plane fits, on plain arrays; see points/point_kernels.h.

#include <pcl_ia_registration/points/point_kernels.h>

namespace pcl_ia {

/// Room for a shift, nine generators and the height, in fours.
constexpr int kPlaneColumns = 16;

/// Up to kPointBlock points against planes.
struct PlaneArrays {
  const float (&point)[3][kPointBlock];
  const float (&normal)[3][kPointBlock];
  const float* height;
  const float* weight;
  int count;
};

/// Weighted sums of products; only the upper triangles are set.
struct PlaneSums {
  /// Of (normal, normal · G arm for each generator G, height).
  float rows[kPlaneColumns][kPlaneColumns];
  /// Of (arm, 1).
  float arms[4][4];
};

struct FitKernels {
  /// `generators` are column-major 3 x 3 matrices, and arms run from `centre` to the points.
  void (*sum_planes)(const PlaneArrays& planes, const float* centre, const float (*generators)[9],
                     int generator_count, PlaneSums& sums);
};

const FitKernels& fit_kernels();
const FitKernels& portable_fit_kernels();

}  // namespace pcl_ia
