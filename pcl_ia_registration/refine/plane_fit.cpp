#include <pcl_ia_registration/refine/plane_fit.h>

#include <pcl_ia_registration/support/linear_algebra.h>

#include <Eigen/Cholesky>

namespace pcl_ia {

PlaneFit::PlaneFit(const MotionModel& model, const Pose& pose, const Vector3& pivot)
    : model_(&model),
      generators_(model.traits().generators.data()),
      generator_count_(size_of(model.traits().generators)),
      pose_(pose),
      pivot_(pivot),
      centre_(pose(pivot)) {}

void PlaneFit::merge(const PlaneFit& other) {
  hessian_ += other.hessian_;
  gradient_ += other.gradient_;
  weight_ += other.weight_;
  arms_ += other.arms_;
  arm_squares_ += other.arm_squares_;
}

PlaneFit::Square PlaneFit::displacement() const {
  Square metric = Square::Zero();
  metric.topLeftCorner<3, 3>().diagonal().setConstant(weight_);
  for (int k = 0; k < generator_count_; ++k) {
    metric.block<3, 1>(0, 3 + k) = generators_[k] * arms_;
    metric.block<1, 3>(3 + k, 0) = metric.block<3, 1>(0, 3 + k).transpose();
    const Matrix3 moved = generators_[k] * arm_squares_;
    for (int l = 0; l < generator_count_; ++l) metric(3 + k, 3 + l) = moved.cwiseProduct(generators_[l]).sum();
  }
  return metric;
}

Pose PlaneFit::step(double damping) const {
  constexpr double kRidge = 1e-12;  // For the padding, and for motions that move no matched point.
  if (!(weight_ > 0)) return pose_;
  Square system = hessian_ + damping * displacement();
  system.diagonal().array() += kRidge * weight_;
  const Row change = -system.llt().solve(gradient_);
  Matrix3 increment = Matrix3::Identity();
  for (int k = 0; k < generator_count_; ++k) increment += change[3 + k] * generators_[k];
  Pose next;
  next.linear = increment * pose_.linear;
  next.shift = centre_ + change.head<3>() - next.linear * pivot_;
  return next.is_finite() ? model_->project(next, pivot_) : pose_;
}

Eigen::VectorXd PlaneFit::stiffness() const {
  std::vector<int> used;
  for (int k = 0; k < 3 + generator_count_; ++k) {
    if (k != 2 || !model_->traits().planar) used.push_back(k);
  }
  return generalised_eigenvalues(hessian_(used, used), displacement()(used, used))
      .value_or(Eigen::VectorXd::Zero(size_of(used)));
}

}  // namespace pcl_ia
