#include <pcl_ia_registration/models/parts.h>

namespace pcl_ia {
namespace {

/// The paper's 2D similarity: [φ1 -φ2; φ2 φ1].
class Similarity2d final : public MotionModel {
 public:
  explicit Similarity2d(ScaleRange scales) : MotionModel(describe(), scales) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    return best_plane_similarity(scatter, scales());
  }

  LinearBox domain(const StretchBounds& stretch) const override {
    const double largest = largest_scale(stretch.in_plane, scales());
    return {{{0, largest}, {0, largest}}};
  }

  Enclosure enclose(const LinearBox& box) const override {
    Enclosure out;
    enclose_plane_similarity(box[0], box[1], scales(), out);
    return out;
  }

 private:
  static ModelTraits describe() {
    ModelTraits traits;
    traits.planar = true;
    traits.turning = Turning::about_z;
    traits.scales = true;
    traits.linear = true;
    traits.minimal_matches = 2;
    traits.generators = {plane_scaling(), turn_about(2)};
    return traits;
  }
};

}  // namespace

ModelPtr make_similarity2d(ScaleRange scales) {
  return std::make_unique<Similarity2d>(scales);
}

}  // namespace pcl_ia
