#include <pcl_ia_registration/points/depth_map.h>

#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {

DepthMap::DepthMap(const Vector3& viewpoint, const Points& sample, double pixel)
    : viewpoint_(viewpoint) {
  constexpr double kMostPixels = 500;
  constexpr double kMargin = 1.3;  // The sample misses the cloud's rim.
  double ranges = 0;
  Vector3 mean = Vector3::Zero();
  Matrix3 squares = Matrix3::Zero();
  Points rays;
  rays.reserve(sample.size());
  for (const Vector3& point : sample) {
    const double range = (point - viewpoint).norm() + pixel;
    ranges += std::sqrt(range) / size_of(sample);
    const Vector3& ray = rays.emplace_back((point - viewpoint) / range);
    mean += ray / size_of(sample);
    squares.noalias() += ray * ray.transpose();
  }
  // The map is worst opposite its axis, so from inside a cloud that is where it has least.
  Vector3 axis = mean.normalized();
  if (mean.norm() < 0.6) {
    axis = spectrum3_of(squares).vectors.col(0);
    if (axis.dot(mean) < 0) axis = -axis;
  }
  const Vector3 across = axis.unitOrthogonal();
  axes_ << across.transpose(), axis.cross(across).transpose(), axis.transpose();
  double widest = 0;
  for (const Vector3& ray : rays)
    widest = std::max(widest, (ray.normalized() - axis).squaredNorm());
  const double width = 2 * std::min(2.0, kMargin * std::sqrt(widest) + 1e-6);
  side_ = static_cast<int>(std::clamp(width * square(ranges) / pixel, 3.0, kMostPixels));
  scale_ = static_cast<float>(side_ / width);
  depths_.assign(static_cast<std::size_t>(side_) * side_ + 1, -kFar);
}

double DepthMap::raggedness() const {
  int seen = 1;
  int edges = 0;
  for (int k = 0; k + side_ < side_ * side_; ++k) {
    const bool is_seen = depths_[k] > 0;
    seen += is_seen ? 1 : 0;
    edges +=
        (is_seen != (depths_[k + 1] > 0) ? 1 : 0) + (is_seen != (depths_[k + side_] > 0) ? 1 : 0);
  }
  return static_cast<double>(edges) / seen;
}

}  // namespace pcl_ia
