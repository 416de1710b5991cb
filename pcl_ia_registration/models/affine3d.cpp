#include <pcl_ia_registration/models/parts.h>
#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Any linear map of space, with its entries as parameters. A scale range limits its singular
/// values.
class Affine3d final : public MotionModel {
 public:
  explicit Affine3d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    constexpr int kMostSteps = 200;
    constexpr double kSettled = 1e-10;
    Matrix3 linear = free_fit(scatter);
    if (!scales().is_limited()) return linear;
    // Projected gradient descent from the free minimiser; no closed form exists.
    linear = limited(linear);
    for (int step = 0; step < kMostSteps && scatter.xx.trace() > 0; ++step) {
      const Matrix3 last = linear;
      linear = limited(linear - (linear * scatter.xx - scatter.yx) / scatter.xx.trace());
      if ((linear - last).norm() < kSettled) break;
    }
    return linear;
  }

  bool fits_exactly() const override { return !scales().is_limited(); }

  LinearBox domain(const StretchBounds& stretch) const override {
    LinearBox box;
    box.fill({0, largest_scale(stretch.any_direction, scales())});
    return box;
  }

  Enclosure enclose(const LinearBox& box) const override {
    Enclosure out;
    for (int k = 0; k < kMostLinearParameters; ++k) {
      out.centre(k / 3, k % 3) = box[k].centre;
      out.entries(k / 3, k % 3) = box[k].half;
    }
    if (!scales().is_limited()) return out;
    const Vector3 stretches = singular_decomposition(out.centre).values;
    const double reach = out.entries.norm();  // No singular value moves further (Weyl).
    const double inside =
        std::min(stretches.minCoeff() - scales().min, scales().max - stretches.maxCoeff());
    out.empty = inside < -reach;
    if (inside <= reach) out.bend = reach;
    return out;
  }

 private:
  /// Directions in which the matches have no extent go to 0.
  static Matrix3 free_fit(const Scatter& scatter) {
    constexpr double kWellConditioned = 1e-6;
    const double trace = scatter.xx.trace();
    if (!(trace > scatter.rounding)) return Matrix3::Identity();
    if (scatter.xx.determinant() > kWellConditioned * trace * trace * trace)
      return scatter.yx * scatter.xx.inverse();
    Matrix3 linear;
    for (int row = 0; row < 3; ++row)
      linear.row(row) = solve_semidefinite(scatter.xx, scatter.yx.row(row).transpose());
    return linear;
  }

  /// The nearest matrix whose singular values lie in the range.
  Matrix3 limited(const Matrix3& linear) const {
    const SingularDecomposition parts = singular_decomposition(linear);
    return parts.left * parts.values.cwiseMax(scales().min).cwiseMin(scales().max).asDiagonal() *
           parts.right.transpose();
  }

  static ModelTraits describe() {
    ModelTraits traits;
    traits.turning = Turning::free;
    traits.scales = true;
    traits.distorts = true;
    traits.linear = true;
    traits.minimal_matches = 4;
    for (int k = 0; k < kMostLinearParameters; ++k)
      traits.generators.push_back(unit_entry(k / 3, k % 3));
    return traits;
  }
};

}  // namespace

ModelPtr make_affine3d(ScaleRange scales) {
  return std::make_unique<Affine3d>(scales);
}

}  // namespace pcl_ia
