#pragma once

#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

/// The normal equations of residuals between two scans. Each scan moves by a shift, and a turn
/// about its own origin.
class PairEquations {
 public:
  /// `poses` take all scans to their groups' frames.
  PairEquations(int source, int target, const std::vector<Pose>& poses)
      : scans_{source, target}, origins_{poses[source].shift, poses[target].shift} {}

  /// The source's `point` lies `height` above the target along `normal`, all in the group's frame.
  /// A turn of the source against the target adds its component along `axis` to the height.
  void add(const Vector3& point, const Vector3& normal, double height, double weight,
           const Vector3& axis = Vector3::Zero());

 private:
  friend class SetEquations;

  std::array<int, 2> scans_;
  std::array<Vector3, 2> origins_;
  Eigen::Matrix<double, 12, 12> hessian_ = decltype(hessian_)::Zero();
  Eigen::Matrix<double, 12, 1> gradient_ = decltype(gradient_)::Zero();
};

/// One Gauss-Newton step of all poses, within a rigid model. A group as a whole stays about where
/// it is. Returns about the furthest that a scan of radius 1 has moved.
double step_all(const std::vector<PairEquations>& pairs, const MotionModel& model,
                std::vector<Pose>& poses);

/// The covariance of each scan's shift and turn, if the scans that are `fixed` stand still.
std::vector<Information> covariances_of(const std::vector<PairEquations>& pairs,
                                        const MotionModel& model, const std::vector<bool>& fixed);

}  // namespace pcl_ia
