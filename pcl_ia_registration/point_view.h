#pragma once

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

}  // namespace pcl_ia
