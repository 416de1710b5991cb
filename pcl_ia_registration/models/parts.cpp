#include <pcl_ia_registration/models/parts.h>

#include <algorithm>
#include <cmath>

namespace pcl_ia {

Matrix3 unit_entry(int row, int column) {
  Matrix3 matrix = Matrix3::Zero();
  matrix(row, column) = 1;
  return matrix;
}

Matrix3 turn_about(int axis) {
  const int first = (axis + 1) % 3;
  const int second = (axis + 2) % 3;
  return unit_entry(second, first) - unit_entry(first, second);
}

Matrix3 plane_scaling() {
  return unit_entry(0, 0) + unit_entry(1, 1);
}

double best_scale(double correlation, double spread, double rounding, double low, double high) {
  if (spread > rounding) return std::clamp(correlation / spread, low, high);
  if (spread >= -rounding) return std::clamp(1.0, low, high);
  // No matching has a negative spread, but γ-extension looks there. The minimum is at an end.
  constexpr double kFar = 1e12;
  const double left = std::max(low, -kFar);
  const double right = std::min(high, kFar);
  return spread * (left + right) > 2 * correlation ? left : right;
}

double best_axis_scale(const Scatter& scatter, int axis, const ScaleRange& scales) {
  return best_scale(scatter.yx(axis, axis), scatter.xx(axis, axis), scatter.rounding,
                    scales.is_limited() ? scales.min : -kInfinity, scales.max);
}

Matrix3 best_plane_similarity(const Scatter& scatter, const ScaleRange& scales) {
  const double dot = scatter.yx(0, 0) + scatter.yx(1, 1);
  const double cross = scatter.yx(1, 0) - scatter.yx(0, 1);
  const double length = std::sqrt(dot * dot + cross * cross);
  const double scale = best_scale(length, scatter.xx(0, 0) + scatter.xx(1, 1), scatter.rounding,
                                  scales.min, scales.max);
  const double a = length > 0 ? scale * dot / length : scale;
  const double b = length > 0 ? scale * cross / length : 0;
  Matrix3 linear;
  linear << a, -b, 0, b, a, 0, 0, 0, 1;
  return linear;
}

double largest_scale(double stretch, const ScaleRange& scales) {
  return std::clamp(stretch, scales.min, scales.max);
}

Interval axis_scale_domain(double stretch, const ScaleRange& scales) {
  const double largest = largest_scale(stretch, scales);
  return Interval::between(scales.is_limited() ? scales.min : -largest, largest);
}

void enclose_axis_scale(const Interval& scale, int axis, const ScaleRange& scales, Enclosure& out) {
  out.centre(axis, axis) = scale.centre;
  out.entries(axis, axis) = scale.half;
  // At a limit the scale is not stationary. The margin keeps rounding from hiding the contact.
  const double margin = 2 * scale.half;
  if (scales.is_limited() &&
      (scale.centre - margin <= scales.min || scale.centre + margin >= scales.max)) {
    out.bend = std::max(out.bend, scale.half);
  }
}

void enclose_plane_similarity(const Interval& a, const Interval& b, const ScaleRange& scales,
                              Enclosure& out) {
  out.centre.topLeftCorner<2, 2>() << a.centre, -b.centre, b.centre, a.centre;
  out.entries.topLeftCorner<2, 2>() << a.half, b.half, b.half, a.half;
  if (!scales.is_limited()) return;
  const double scale = std::hypot(a.centre, b.centre);
  const double reach = std::hypot(a.half, b.half);
  out.empty = out.empty || scale + reach < scales.min || scale - reach > scales.max;
  if (scale - reach <= scales.min || scale + reach >= scales.max) {
    out.bend = std::max(out.bend, reach);
  }
}

Enclosure enclose_rotation(const LinearBox& box) {
  const Vector3 centre(box[0].centre, box[1].centre, box[2].centre);
  const Vector3 half(box[0].half, box[1].half, box[2].half);
  // The angle between two rotations is at most the distance of their angle-axis vectors.
  const double angle = std::min(half.norm(), kPi);
  const double turn = centre.norm();
  Enclosure out;
  if (turn > 0) out.centre = Eigen::AngleAxisd(turn, centre / turn).toRotationMatrix();
  out.ball = 2 * std::sin(angle / 2);
  out.bend = square(out.ball) / 2;  // 1 - cos(angle)
  out.empty = (centre.cwiseAbs() - half).cwiseMax(0).norm() > kPi;
  return out;
}

}  // namespace pcl_ia
