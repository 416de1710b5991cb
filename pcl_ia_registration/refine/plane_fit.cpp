#include <pcl_ia_registration/refine/plane_fit.h>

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
    for (int l = 0; l < generator_count_; ++l)
      metric(3 + k, 3 + l) = moved.cwiseProduct(generators_[l]).sum();
  }
  return metric;
}

Pose PlaneFit::step(double damping, int held) const {
  constexpr double kRidge = 1e-12;  // For the padding, and for motions that move no matched point.
  if (!(weight_ > 0)) return pose_;
  Row change = Row::Zero();
  if (held == 0) {
    Square system = hessian_ + damping * displacement();
    system.diagonal().array() += kRidge * weight_;
    change = -system.llt().solve(gradient_);
  } else if (const std::optional<Spectrum> by_stiffness = modes()) {
    const std::vector<int> used = parameters();
    for (int k = held; k < size_of(used); ++k) {
      const auto mode = by_stiffness->vectors.col(k);
      change(used) -= mode * (mode.dot(gradient_(used)) / (by_stiffness->values[k] + damping));
    }
  }
  Matrix3 increment = Matrix3::Identity();
  for (int k = 0; k < generator_count_; ++k) increment += change[3 + k] * generators_[k];
  Pose next;
  next.linear = increment * pose_.linear;
  next.shift = centre_ + change.head<3>() - next.linear * pivot_;
  return next.is_finite() ? model_->project(next, pivot_) : pose_;
}

std::vector<int> PlaneFit::parameters() const {
  std::vector<int> used;
  for (int k = 0; k < 3 + generator_count_; ++k) {
    if (k != 2 || !model_->traits().planar) used.push_back(k);
  }
  return used;
}

std::optional<Spectrum> PlaneFit::modes() const {
  const std::vector<int> used = parameters();
  return generalised_spectrum(hessian_(used, used), displacement()(used, used));
}

Eigen::VectorXd PlaneFit::stiffness() const {
  const std::optional<Spectrum> by_stiffness = modes();
  return by_stiffness ? by_stiffness->values : Eigen::VectorXd::Zero(model_->degrees_of_freedom());
}

}  // namespace pcl_ia
