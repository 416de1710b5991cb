#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

Pose MotionModel::fit(const Moments& moments) const {
  const Matrix3 linear = fit_linear(moments.scatter());
  return {linear, (moments.y - linear * moments.x) / moments.count};
}

Pose MotionModel::project(const Pose& pose, const Vector3& pivot) const {
  Pose member;
  member.linear = fit_linear({Matrix3::Identity(), pose.linear, 0, 0});
  member.shift = pose(pivot) - member.linear * pivot;
  if (traits_.planar) member.shift.z() = 0;
  return member;
}

}  // namespace pcl_ia
