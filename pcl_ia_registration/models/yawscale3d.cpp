#include <pcl_ia_registration/models/parts.h>

namespace pcl_ia {
namespace {

/// The paper's rotation about z with two scales: [φ1 -φ2 0; φ2 φ1 0; 0 0 φ3].
class YawScale3d final : public MotionModel {
 public:
  explicit YawScale3d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    Matrix3 linear = best_plane_similarity(scatter, scales());
    linear(2, 2) = best_axis_scale(scatter, 2, scales());
    return linear;
  }

  LinearBox domain(const StretchBounds& stretch) const override {
    const double largest = largest_scale(stretch.in_plane, scales());
    return {{{0, largest}, {0, largest}, axis_scale_domain(stretch.along_axis.z(), scales())}};
  }

  Enclosure enclose(const LinearBox& box) const override {
    Enclosure out;
    enclose_plane_similarity(box[0], box[1], scales(), out);
    enclose_axis_scale(box[2], 2, scales(), out);
    return out;
  }

 private:
  static ModelTraits describe() {
    ModelTraits traits;
    traits.turning = Turning::about_z;
    traits.scales = true;
    traits.distorts = true;
    traits.linear = true;
    traits.minimal_matches = 2;
    traits.generators = {plane_scaling(), turn_about(2), unit_entry(2, 2)};
    return traits;
  }
};

}  // namespace

ModelPtr make_yawscale3d(ScaleRange scales) {
  return std::make_unique<YawScale3d>(scales);
}

}  // namespace pcl_ia
