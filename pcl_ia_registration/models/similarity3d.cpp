#include <pcl_ia_registration/models/parts.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

/// Any rotation times a scale. The parameters are the angle-axis vector and the scale.
class Similarity3d final : public MotionModel {
 public:
  explicit Similarity3d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    const Matrix3 rotation = nearest_rotation(scatter.yx);
    return rotation * best_scale(rotation.cwiseProduct(scatter.yx).sum(), scatter.xx.trace(),
                                 scatter.rounding, scales().min, scales().max);
  }

  LinearBox domain(const StretchBounds& stretch) const override {
    const double largest = largest_scale(stretch.uniform, scales());
    return {{{0, kPi}, {0, kPi}, {0, kPi}, Interval::between(scales().min, largest)}};
  }

  Enclosure enclose(const LinearBox& box) const override {
    const Interval& scale = box[3];
    Enclosure scaling;
    enclose_axis_scale(scale, 0, scales(), scaling);
    Enclosure out = enclose_rotation(box);
    out.centre *= scale.centre;
    // |s R x - c x|² = (s - c)² |x|² + s c |R x - x|²
    out.ball = std::sqrt(square(scale.half) + scale.high() * scale.centre * square(out.ball));
    out.bend = scale.centre * out.bend + scaling.bend;
    return out;
  }

 private:
  static ModelTraits describe() {
    ModelTraits traits;
    traits.turning = Turning::free;
    traits.scales = true;
    traits.minimal_matches = 3;
    traits.generators = {turn_about(0), turn_about(1), turn_about(2), Matrix3::Identity()};
    return traits;
  }
};

}  // namespace

ModelPtr make_similarity3d(ScaleRange scales) {
  return std::make_unique<Similarity3d>(scales);
}

}  // namespace pcl_ia
