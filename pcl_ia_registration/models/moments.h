#pragma once

#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// Second moments of matches (x, y) about their centroids.
struct Scatter {
  Matrix3 xx = Matrix3::Zero();
  Matrix3 yx = Matrix3::Zero();
  double yy = 0;
  /// Entries of xx below this are left over from subtracting the centroid.
  double rounding = 0;

  /// Σ |y - A x - t|² at the best t.
  double energy(const Matrix3& a) const { return yy + (a * xx - 2 * yx).cwiseProduct(a).sum(); }
};

/// Sums over matches (x, y): all that a least-squares fit needs to know of them.
struct Moments {
  double count = 0;
  Vector3 x = Vector3::Zero();
  Vector3 y = Vector3::Zero();
  Matrix3 xx = Matrix3::Zero();
  Matrix3 yx = Matrix3::Zero();
  double yy = 0;

  Moments() = default;
  Moments(const Points& source, const Points& target, const Matching& matching) {
    for (const Pair& pair : matching) add(source[pair.source], target[pair.target]);
  }

  void add(const Vector3& from, const Vector3& to, double weight = 1) {
    const Vector3 weighted = weight * from;
    count += weight;
    x += weighted;
    y += weight * to;
    xx.noalias() += from * weighted.transpose();
    yx.noalias() += to * weighted.transpose();
    yy += weight * to.squaredNorm();
  }

  /// Precondition: count > 0.
  Scatter scatter() const {
    constexpr double kRounding = 1e-14;
    const Vector3 mean = x / count;
    return {xx - x * mean.transpose(), yx - y * mean.transpose(), yy - y.squaredNorm() / count,
            kRounding * std::abs(xx.trace())};
  }
};

}  // namespace pcl_ia
