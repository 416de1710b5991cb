#pragma once

#include <Eigen/Core>

namespace pcl_ia::io {

/// Brightness, indexed (x, y) from the top left corner.
using Picture = Eigen::ArrayXXf;

/// Canny's edge points as (x, y, 0) in pixels, to a fraction of one. The thresholds follow the
/// picture's own contrast.
Eigen::Matrix3Xd canny_edges(const Picture& picture);

}  // namespace pcl_ia::io
