#include <pcl_ia_registration/models/parts.h>

namespace pcl_ia {
namespace {

/// The paper's nonuniform scaling: diag(φ1, φ2, φ3).
class Scale3d final : public MotionModel {
 public:
  explicit Scale3d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    Matrix3 linear = Matrix3::Zero();
    for (int axis = 0; axis < 3; ++axis)
      linear(axis, axis) = best_axis_scale(scatter, axis, scales());
    return linear;
  }

  LinearBox domain(const StretchBounds& stretch) const override {
    LinearBox box;
    for (int axis = 0; axis < 3; ++axis)
      box[axis] = axis_scale_domain(stretch.along_axis[axis], scales());
    return box;
  }

  Enclosure enclose(const LinearBox& box) const override {
    Enclosure out;
    for (int axis = 0; axis < 3; ++axis) enclose_axis_scale(box[axis], axis, scales(), out);
    return out;
  }

 private:
  static ModelTraits describe() {
    ModelTraits traits;
    traits.scales = true;
    traits.distorts = true;
    traits.linear = true;
    traits.minimal_matches = 2;
    traits.generators = {unit_entry(0, 0), unit_entry(1, 1), unit_entry(2, 2)};
    return traits;
  }
};

}  // namespace

ModelPtr make_scale3d(ScaleRange scales) {
  return std::make_unique<Scale3d>(scales);
}

}  // namespace pcl_ia
