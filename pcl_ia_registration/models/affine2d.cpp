#include <pcl_ia_registration/models/parts.h>
#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// A 2 x 2 matrix as a scaled rotation plus a scaled reflection. With q and r their scales, its
/// singular values are q + r and |q - r|.
struct ConformalParts {
  Eigen::Vector2d rotation;
  Eigen::Vector2d reflection;

  explicit ConformalParts(const Eigen::Matrix2d& a)
      : rotation((a(0, 0) + a(1, 1)) / 2, (a(1, 0) - a(0, 1)) / 2),
        reflection((a(0, 0) - a(1, 1)) / 2, (a(1, 0) + a(0, 1)) / 2) {}

  double largest() const { return rotation.norm() + reflection.norm(); }
  double smallest() const { return std::abs(rotation.norm() - reflection.norm()); }

  /// The nearest matrix whose singular values lie in the range.
  Eigen::Matrix2d limited(const ScaleRange& scales) const {
    const double high = std::clamp(largest(), scales.min, scales.max);
    const double low = std::copysign(std::clamp(smallest(), scales.min, scales.max),
                                     rotation.norm() - reflection.norm());
    const auto resized = [](const Eigen::Vector2d& part, double length) -> Eigen::Vector2d {
      return length * (part.norm() > 0 ? part.normalized() : Eigen::Vector2d::UnitX());
    };
    const Eigen::Vector2d q = resized(rotation, (high + low) / 2);
    const Eigen::Vector2d r = resized(reflection, (high - low) / 2);
    return (Eigen::Matrix2d() << q.x() + r.x(), r.y() - q.y(), r.y() + q.y(), q.x() - r.x())
        .finished();
  }
};

/// The paper's 2D affine map [φ1 φ2; φ3 φ4]. A scale range limits its singular values.
class Affine2d final : public MotionModel {
 public:
  explicit Affine2d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    const Eigen::Matrix2d xx = scatter.xx.topLeftCorner<2, 2>();
    const Eigen::Matrix2d yx = scatter.yx.topLeftCorner<2, 2>();
    const double trace = xx.trace();
    Eigen::Matrix2d a = Eigen::Matrix2d::Identity();
    if (trace > scatter.rounding) {
      const bool collinear = xx.determinant() <= trace * (kSingular * trace + scatter.rounding);
      a = collinear ? Eigen::Matrix2d(yx / trace) : Eigen::Matrix2d(yx * xx.inverse());
    }
    if (scales().is_limited()) a = fit_within_limits(a, xx, yx);
    Matrix3 linear = Matrix3::Identity();
    linear.topLeftCorner<2, 2>() = a;
    return linear;
  }

  bool fits_exactly() const override { return !scales().is_limited(); }

  LinearBox domain(const StretchBounds& stretch) const override {
    const Interval entry{0, largest_scale(stretch.any_direction, scales())};
    return {entry, entry, entry, entry};
  }

  Enclosure enclose(const LinearBox& box) const override {
    Enclosure out;
    out.centre.topLeftCorner<2, 2>() << box[0].centre, box[1].centre, box[2].centre, box[3].centre;
    out.entries.topLeftCorner<2, 2>() << box[0].half, box[1].half, box[2].half, box[3].half;
    if (!scales().is_limited()) return out;
    const ConformalParts parts(out.centre.topLeftCorner<2, 2>());
    const double reach = out.entries.norm();  // No singular value moves further (Weyl).
    const double inside = std::min(parts.smallest() - scales().min, scales().max - parts.largest());
    out.empty = inside < -reach;
    if (inside <= reach) out.bend = reach;
    return out;
  }

 private:
  /// Projected gradient descent from the free minimiser; no closed form exists.
  Eigen::Matrix2d fit_within_limits(const Eigen::Matrix2d& free, const Eigen::Matrix2d& xx,
                                    const Eigen::Matrix2d& yx) const {
    constexpr int kMostSteps = 200;
    constexpr double kSettled = 1e-10;
    Eigen::Matrix2d a = ConformalParts(free).limited(scales());
    for (int step = 0; step < kMostSteps && xx.trace() > 0; ++step) {
      const Eigen::Matrix2d last = a;
      a = ConformalParts(a - (a * xx - yx) / xx.trace()).limited(scales());
      if ((a - last).norm() < kSettled) break;
    }
    return a;
  }

  static ModelTraits describe() {
    ModelTraits traits;
    traits.planar = true;
    traits.turning = Turning::about_z;
    traits.scales = true;
    traits.distorts = true;
    traits.linear = true;
    traits.minimal_matches = 3;
    traits.generators = {unit_entry(0, 0), unit_entry(0, 1), unit_entry(1, 0), unit_entry(1, 1)};
    return traits;
  }
};

}  // namespace

ModelPtr make_affine2d(ScaleRange scales) {
  return std::make_unique<Affine2d>(scales);
}

}  // namespace pcl_ia
