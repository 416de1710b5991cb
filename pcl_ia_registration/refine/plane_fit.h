#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/refine/fit_kernels.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

/// A way for the part to move: the velocity linear x + shift at each point x of the whole's frame,
/// of root mean square 1 over the matches.
struct Direction {
  Matrix3 linear;
  Vector3 shift;

  /// Follows it for a length: along circles and helices, where it turns.
  Pose moved(const Pose& pose, double length) const;
  /// Whether it takes a point off its own surface, rather than along it.
  bool leaves_surface(const Vector3f& point, const Vector3f& normal) const;
};
/// The screw that takes one pose to another in unit time.
Direction screw_between(const Pose& from, const Pose& to);
using Directions = std::vector<Direction>;

/// One Gauss-Newton step on weighted point-to-plane distances, within a model.
class PlaneFit {
 public:
  /// A motion is a shift of the pivot's image, and then an amount of each generator about it.
  static constexpr int kMostParameters = 3 + kMostLinearParameters;
  using Motion = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostParameters>;
  using Square =
      Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kMostParameters, kMostParameters>;

  /// `pivot` is a point near the middle of the matches, before the pose.
  PlaneFit(const MotionModel& model, const Pose& pose, const Vector3& pivot);

  /// The points are under the pose, and the heights are their signed distances from the planes.
  void add(const PlaneArrays& planes);
  void merge(const PlaneFit& other);

  double weight() const { return arms_(3, 3); }
  /// The pivot's image.
  const Vector3& centre() const { return centre_; }
  /// Of the weighted squared heights, halved. A planar model has zeros for the shift's z.
  Square hessian() const;

  /// The next pose. Each motion also costs `damping` times the points' squared displacement, which
  /// steadies weak directions. There is no motion along the `held` ones.
  Pose step(double damping, const Directions& held = {}) const;
  /// How far the pose lies from the minimum along one direction, with the others fixed.
  double offset_along(const Direction& direction) const;

  /// For each degree of freedom, in increasing order: the share of the points' squared displacement
  /// that is across the planes. 0 is a free direction.
  Eigen::VectorXd constraints() const;
  /// 1 / Σ 1 / constraints(): a little below the least, at a tenth of the cost.
  double joint_constraint() const;
  /// How many directions are constrained no better than normals with this variance would make a
  /// free one.
  int free_directions(double normal_variance) const;
  /// The `count` least constrained directions.
  Directions weakest(int count) const;
  /// Makes the Hessian that of a jackknife's covariance: of the steps that the pose would take if
  /// each patch in turn were left out. `slope` is the true curvature over the weights' own. In no
  /// direction does the covariance fall below variance H⁻¹. The patches must add up to this fit.
  void allow_for_shared_errors(const std::vector<PlaneFit>& patches, double slope, double variance);
  /// Scales the Hessian along a direction by the square of `share`.
  void discount(const Direction& direction, double share);

 private:
  /// The Hessian of the points' weighted squared displacement.
  Square displacement() const;
  Motion motion_of(const Direction& direction) const;
  Pose after(const Motion& change) const;
  /// The entries of a Motion that the model has.
  std::vector<int> parameters() const;
  std::optional<Spectrum> modes() const;

  const MotionModel* model_;
  Pose pose_;
  Vector3 pivot_;
  Vector3 centre_;
  /// The length of a Motion.
  int size_;
  /// Only the upper triangles are set.
  Square hessian_;
  Motion gradient_;
  Eigen::Matrix4d arms_ = Eigen::Matrix4d::Zero();
};

}  // namespace pcl_ia
