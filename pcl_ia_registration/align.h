#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/result.h>

#include <Eigen/Core>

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

/// Finds the transformation that takes `source` onto `target`, from any starting pose. Points that
/// are not finite are skipped. It never throws: bad input ends with StopReason::invalid_input.
PCL_IA_EXPORT Result align(const PointView& source, const PointView& target,
                           const Options& options = {});

/// The same for matrices with one point a column.
inline Result align(const Eigen::Ref<const Eigen::Matrix3Xd>& source,
                    const Eigen::Ref<const Eigen::Matrix3Xd>& target, const Options& options = {}) {
  const auto view = [](const Eigen::Ref<const Eigen::Matrix3Xd>& points) {
    return PointView{nullptr, points.data(), static_cast<std::size_t>(points.cols()),
                     static_cast<std::size_t>(points.outerStride())};
  };
  return align(view(source), view(target), options);
}

inline Result align(const Eigen::Ref<const Eigen::Matrix3Xf>& source,
                    const Eigen::Ref<const Eigen::Matrix3Xf>& target, const Options& options = {}) {
  const auto view = [](const Eigen::Ref<const Eigen::Matrix3Xf>& points) {
    return PointView{points.data(), nullptr, static_cast<std::size_t>(points.cols()),
                     static_cast<std::size_t>(points.outerStride())};
  };
  return align(view(source), view(target), options);
}

}  // namespace pcl_ia
