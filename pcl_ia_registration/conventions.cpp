#include <pcl_ia_registration/align.h>

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

// Ours perturbs (R, t) to (exp(r) R, t + d). The three graph libraries multiply from the right, so
// their errors lie along the source's axes.
Information restate(const Information& information, const Transform& pose, Convention convention) {
  if (convention == Convention::ros) {
    constexpr double kLeastInformation = 1e-6;
    const Spectrum modes = spectrum_of(information);
    return modes.vectors * modes.values.cwiseMax(kLeastInformation).cwiseInverse().asDiagonal() *
           modes.vectors.transpose();
  }
  const Matrix3 rotation = nearest_rotation(pose.topLeftCorner<3, 3>());
  Information to_ours = Information::Zero();
  if (convention == Convention::g2o) {
    // The shift, and then a quaternion's vector part, which is half of the rotation vector.
    to_ours.topLeftCorner<3, 3>() = rotation;
    to_ours.bottomRightCorner<3, 3>() = 2 * rotation;
  } else {
    // The rotation vector, and then the shift.
    to_ours.topRightCorner<3, 3>() = to_ours.bottomLeftCorner<3, 3>() = rotation;
  }
  const Information theirs = to_ours.transpose() * information * to_ours;
  return (theirs + theirs.transpose()) / 2;
}

}  // namespace pcl_ia
