#pragma once

#include <pcl_ia_registration/options.h>

#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl/registration/transformation_estimation_lm.h>
#include <pcl/registration/transformation_estimation_svd_scale.h>
#include <pcl/registration/warp_point_rigid_3d.h>

namespace pcl_ia::detail {

/// ICP's users choose a model by its estimator. Nothing if that is rigid, or of their own making.
template <typename Source, typename Target, typename Scalar>
std::optional<Model> model_of(
    const pcl::registration::TransformationEstimation<Source, Target, Scalar>* estimator) {
  namespace parts = pcl::registration;
  using Iterative = parts::TransformationEstimationLM<Source, Target, Scalar>;
  struct WarpOf : Iterative {  // PCL has no getter for it.
    static const auto* get(const Iterative& owner) { return (owner.*(&WarpOf::warp_point_)).get(); }
  };
  if (dynamic_cast<const parts::TransformationEstimationSVDScale<Source, Target, Scalar>*>(
          estimator))
    return Model::similarity3d;
  const auto* iterative = dynamic_cast<const Iterative*>(estimator);
  const bool is_planar =
      dynamic_cast<const parts::TransformationEstimation2D<Source, Target, Scalar>*>(estimator) ||
      (iterative && dynamic_cast<const parts::WarpPointRigid3D<Source, Target, Scalar>*>(
                        WarpOf::get(*iterative)));
  return is_planar ? std::optional(Model::rigid2d) : std::nullopt;
}

/// The Q in guess = P Q, for a motion P of the plane: the tilt and the height. ICP's planar steps
/// leave it as it is.
inline Transform out_of_plane_part(const Transform& guess) {
  Transform rest = Transform::Identity();
  if (!guess.allFinite()) return rest;
  rest(2, 3) = guess(2, 3);
  if (guess.row(2).head<3>() == Eigen::RowVector3d::UnitZ()) return rest;
  const double yaw = std::atan2(guess(1, 0) - guess(0, 1), guess(0, 0) + guess(1, 1));
  rest.topLeftCorner<3, 3>() =
      Eigen::AngleAxisd(-yaw, Eigen::Vector3d::UnitZ()) * guess.topLeftCorner<3, 3>();
  return rest;
}

}  // namespace pcl_ia::detail
