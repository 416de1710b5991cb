#include <pcl_ia_registration/models/parts.h>

namespace pcl_ia {
namespace {

/// A rotation about z, with its angle as parameter: rigid2d in the plane, yaw3d in space.
class Yaw final : public MotionModel {
 public:
  explicit Yaw(bool planar) : MotionModel(describe(planar), {}) {}

  Matrix3 fit_linear(const Scatter& scatter) const override {
    return best_plane_similarity(scatter, {1, 1});
  }

  LinearBox domain(const StretchBounds& /*stretch*/) const override { return {{{0, kPi}}}; }

  Enclosure enclose(const LinearBox& box) const override {
    const double cosine = std::cos(box[0].centre);
    const double sine = std::sin(box[0].centre);
    // cos(c + δ) - cos c = -sin c sin δ - cos c (1 - cos δ), and likewise for the sine.
    const double along = std::sin(std::min(box[0].half, kPi / 2));
    const double inward = 2 * square(std::sin(box[0].half / 2));
    Enclosure out;
    enclose_plane_similarity({cosine, std::abs(sine) * along + std::abs(cosine) * inward},
                             {sine, std::abs(cosine) * along + std::abs(sine) * inward}, {}, out);
    out.bend = inward;
    return out;
  }

 private:
  static ModelTraits describe(bool planar) {
    ModelTraits traits;
    traits.planar = planar;
    traits.turning = Turning::about_z;
    traits.minimal_matches = 2;
    traits.generators = {turn_about(2)};
    return traits;
  }
};

}  // namespace

ModelPtr make_rigid2d(ScaleRange /*scales*/) {
  return std::make_unique<Yaw>(true);
}
ModelPtr make_yaw3d(ScaleRange /*scales*/) {
  return std::make_unique<Yaw>(false);
}

}  // namespace pcl_ia
