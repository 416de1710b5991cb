#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

/// One Gauss-Newton step on weighted point-to-plane distances, within a model.
class PlaneFit {
 public:
  /// `pivot` is a source point near the middle of the matches.
  PlaneFit(const MotionModel& model, const Pose& pose, const Vector3& pivot);

  /// `moved` is a source point under the pose, and `height` its signed distance from the plane.
  void add(const Vector3& moved, const Vector3& normal, double height, double weight) {
    const Vector3 arm = moved - centre_;
    Row row = Row::Zero();
    row.head<3>() = normal;
    for (int k = 0; k < generator_count_; ++k) row[3 + k] = normal.dot(generators_[k] * arm);
    const Row weighted = weight * row;
    hessian_.noalias() += weighted * row.transpose();
    gradient_ += height * weighted;
    weight_ += weight;
    arms_ += weight * arm;
    arm_squares_.noalias() += (weight * arm) * arm.transpose();
  }

  void merge(const PlaneFit& other);

  double weight() const { return weight_; }

  /// The next pose. Each motion also costs `damping` times the points' squared displacement, which
  /// steadies weak directions. The `held` directions of least stiffness do not move at all.
  Pose step(double damping, int held = 0) const;

  /// For each degree of freedom, in increasing order: the share of the points' squared displacement
  /// that is across the planes. 0 is a free direction.
  Eigen::VectorXd stiffness() const;

 private:
  /// A shift and the generators, padded for the vector unit.
  using Row = Eigen::Matrix<double, 8, 1>;
  using Square = Eigen::Matrix<double, 8, 8>;

  /// The Hessian of the points' weighted squared displacement.
  Square displacement() const;
  /// The entries of a Row that the model has.
  std::vector<int> parameters() const;
  std::optional<Spectrum> modes() const;

  const MotionModel* model_;
  const Matrix3* generators_;
  int generator_count_;
  Pose pose_;
  Vector3 pivot_;
  Vector3 centre_;
  Square hessian_ = Square::Zero();
  Row gradient_ = Row::Zero();
  double weight_ = 0;
  Vector3 arms_ = Vector3::Zero();
  Matrix3 arm_squares_ = Matrix3::Zero();
};

}  // namespace pcl_ia
