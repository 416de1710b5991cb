#include <pcl_ia_registration/refine/information.h>

namespace pcl_ia {

Information information_of(const Scene& scene, const Pose& pose, const PlaneFit& fit,
                           double variance) {
  const Pose forth = scene.of_source(pose);
  const std::vector<Matrix3>& generators = scene.model().traits().generators;
  const int count = size_of(generators);
  // The fit's motions are of the part, in the whole's frame. If the part is the target, the source
  // moves the other way in the target's frame, and a quadratic form does not see the sign.
  const Matrix3 axes = (scene.is_swapped() ? pose.linear : Matrix3(Matrix3::Identity())) *
                       scene.target().survey().projection().frame;
  const Vector3 origin = scene.source().to_working(Vector3::Zero());
  const Vector3 lever = fit.centre() - (scene.is_swapped() ? origin : forth(origin));

  // The motion that each of the six coordinates causes, and then those that stretch the source.
  Eigen::MatrixXd motions = Eigen::MatrixXd::Zero(3 + count, 6 + count);
  const auto set_motion = [&](int column, const Matrix3& linear) {
    Matrix3 within_model = Matrix3::Zero();
    for (int k = 0; k < count; ++k) {
      motions(3 + k, column) =
          generators[k].cwiseProduct(linear).sum() / generators[k].squaredNorm();
      within_model += motions(3 + k, column) * generators[k];
    }
    motions.block<3, 1>(0, column) = within_model * lever;
  };
  for (int axis = 0; axis < 3; ++axis) {
    motions.block<3, 1>(0, axis) = axes.col(axis) / scene.target().unit();
    set_motion(3 + axis, -Matrix3::Identity().colwise().cross(axes.col(axis)));
  }
  for (int k = 0; k < count; ++k) set_motion(6 + k, generators[k] + generators[k].transpose());
  if (scene.is_planar()) motions.row(2).setZero();

  // The stretches are unknown too, so they are marginalised.
  const Eigen::MatrixXd all = motions.transpose() * Eigen::MatrixXd(fit.hessian()) * motions;
  Information information = all.topLeftCorner<6, 6>();
  for (int column = 0; scene.model().traits().scales && column < 6; ++column) {
    information.col(column) -=
        all.topRightCorner(6, count) *
        solve_semidefinite(all.bottomRightCorner(count, count), all.col(column).tail(count));
  }
  const Information symmetric = (information + information.transpose()) / (2 * variance);
  return symmetric.allFinite() ? symmetric : Information::Zero();
}

}  // namespace pcl_ia
