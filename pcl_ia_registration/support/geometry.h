#pragma once

#include <Eigen/Geometry>

#include <limits>
#include <vector>

namespace pcl_ia {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Vector3f = Eigen::Vector3f;
using Box = Eigen::AlignedBox3f;
using Points = std::vector<Vector3>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kPi = 3.14159265358979323846;

constexpr double square(double value) {
  return value * value;
}

template <typename Container>
int size_of(const Container& container) {
  return static_cast<int>(container.size());
}

/// x -> linear x + shift, from source to target unless its name says otherwise.
struct Pose {
  Matrix3 linear = Matrix3::Identity();
  Vector3 shift = Vector3::Zero();

  Vector3 operator()(const Vector3& point) const { return linear * point + shift; }

  Points operator()(const Points& points) const {
    Points moved;
    moved.reserve(points.size());
    for (const Vector3& point : points) moved.push_back((*this)(point));
    return moved;
  }

  Pose inverse() const {
    const Matrix3 back = linear.inverse();
    return {back, -back * shift};
  }

  /// The map from this pose's images to those of `next`.
  Pose step_to(const Pose& next) const {
    const Pose back = inverse();
    return {next.linear * back.linear, next(back.shift)};
  }

  /// This map applied to the images of `first`.
  Pose after(const Pose& first) const { return {linear * first.linear, (*this)(first.shift)}; }

  bool is_finite() const { return linear.allFinite() && shift.allFinite(); }
  /// It is not finite, or it or its inverse collapses space.
  bool is_degenerate() const {
    constexpr double kCollapsed = 1e-9;
    const double volume = std::abs(linear.determinant());
    return !(is_finite() && volume > kCollapsed && volume < 1 / kCollapsed);
  }

  /// A box that holds the image of `box`.
  Box image_of(const Box& box) const {
    const Vector3f centre = (*this)(Vector3(box.center().cast<double>())).cast<float>();
    const Vector3f half = linear.cwiseAbs().cast<float>() * box.sizes() / 2;
    return {centre - half, centre + half};
  }
};

inline Box widened(const Box& box, double margin) {
  const Vector3f each_way = Vector3f::Constant(static_cast<float>(margin));
  return {box.min() - each_way, box.max() + each_way};
}

/// An information matrix of a shift and a turn, with the turn about a place `offset` further on.
inline Eigen::Matrix<double, 6, 6> with_pivot_moved(const Eigen::Matrix<double, 6, 6>& information,
                                                    const Vector3& offset) {
  Eigen::Matrix<double, 6, 6> to_old = Eigen::Matrix<double, 6, 6>::Identity();
  to_old.topRightCorner<3, 3>() = -Matrix3::Identity().colwise().cross(offset);
  return to_old.transpose() * information * to_old;
}

/// The elements at these positions.
template <typename Element>
std::vector<Element> pick(const std::vector<Element>& elements, const std::vector<int>& positions) {
  std::vector<Element> chosen;
  chosen.reserve(positions.size());
  for (const int position : positions) chosen.push_back(elements[position]);
  return chosen;
}

struct Pair {
  int source = 0;
  int target = 0;

  bool operator==(const Pair& other) const {
    return source == other.source && target == other.target;
  }
};
using Matching = std::vector<Pair>;

/// The mean and covariance of a set: all that is needed to compare two poses on it.
struct Spread {
  Vector3 mean = Vector3::Zero();
  Matrix3 covariance = Matrix3::Zero();

  Spread() = default;
  explicit Spread(const Points& points) {
    for (const Vector3& point : points) mean += point / size_of(points);
    for (const Vector3& point : points) {
      covariance += (point - mean) * (point - mean).transpose() / size_of(points);
    }
  }

  double radius() const { return std::sqrt(covariance.trace()); }

  /// The root mean square distance between the set's images under two poses.
  double distance(const Pose& a, const Pose& b) const {
    const Matrix3 apart = a.linear - b.linear;
    return std::sqrt(std::abs((apart * covariance).cwiseProduct(apart).sum()) +
                     (a(mean) - b(mean)).squaredNorm());
  }
};

}  // namespace pcl_ia
