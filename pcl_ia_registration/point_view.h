#pragma once

#include <pcl_ia_registration/impl/standard.hpp>

#include <cstddef>

namespace pcl_ia {

/// Points in the caller's memory: x, y and z side by side, `stride` scalars from point to point.
/// Exactly one of the two pointers is set.
struct PointView {
  const float* floats = nullptr;
  const double* doubles = nullptr;
  std::size_t size = 0;
  std::size_t stride = 3;
};

/// A colour or an intensity for each point, in the caller's memory and in any unit. A point with a
/// value that is not finite has none.
struct ColourView {
  const float* values = nullptr;
  /// How many points.
  std::size_t size = 0;
  /// 3 for red, green and blue side by side; 1 for an intensity.
  std::size_t channels = 3;
  /// Scalars from point to point.
  std::size_t stride = channels;
};
/// PCL's spelling.
using ColorView = ColourView;

}  // namespace pcl_ia
