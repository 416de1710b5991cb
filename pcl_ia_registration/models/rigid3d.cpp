#include <pcl_ia_registration/models/parts.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

/// Any rotation, with its angle-axis vector as parameters.
class Rigid3d final : public MotionModel {
 public:
  explicit Rigid3d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override { return nearest_rotation(scatter.yx); }

  LinearBox domain(const StretchBounds& /*stretch*/) const override {
    return {{{0, kPi}, {0, kPi}, {0, kPi}}};
  }

  Enclosure enclose(const LinearBox& box) const override { return enclose_rotation(box); }

 private:
  static ModelTraits describe() {
    ModelTraits traits;
    traits.turning = Turning::free;
    traits.minimal_matches = 3;
    traits.generators = {turn_about(0), turn_about(1), turn_about(2)};
    return traits;
  }
};

}  // namespace

ModelPtr make_rigid3d(ScaleRange scales) {
  return std::make_unique<Rigid3d>(scales);
}

}  // namespace pcl_ia
