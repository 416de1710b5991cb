#include <pcl_ia_registration/refine/plane_fit.h>

#include <Eigen/Cholesky>

namespace pcl_ia {
namespace {

/// Of the weight: for parameters that the model lacks, and motions that move no matched point.
constexpr double kRidge = 1e-9;

}  // namespace

PlaneFit::PlaneFit(const MotionModel& model, const Pose& pose, const Vector3& pivot)
    : model_(&model), pose_(pose), pivot_(pivot), centre_(pose(pivot)) {}

void PlaneFit::add(const PlaneArrays& planes) {
  const std::vector<Matrix3>& exact = model_->traits().generators;
  float generators[kMostLinearParameters][9];
  for (int k = 0; k < size_of(exact); ++k)
    Eigen::Matrix3f::Map(generators[k]) = exact[k].cast<float>();
  const Vector3f centre = centre_.cast<float>();
  PlaneSums sums;
  fit_kernels().sum_planes(planes, centre.data(), generators, size_of(exact), sums);
  for (int i = 0; i < kPlaneColumns; ++i) {
    for (int j = i; j < kPlaneColumns; ++j) rows_(i, j) += sums.rows[i][j];
    for (int j = i; j < 4; ++j) arms_(i, j) += sums.arms[i][j];
  }
}

void PlaneFit::merge(const PlaneFit& other) {
  rows_ += other.rows_;
  arms_ += other.arms_;
}

PlaneFit::Square PlaneFit::hessian() const {
  return rows_.topLeftCorner<kMostParameters, kMostParameters>().selfadjointView<Eigen::Upper>();
}

PlaneFit::Square PlaneFit::displacement() const {
  const std::vector<Matrix3>& generators = model_->traits().generators;
  const Matrix3 squares = arms_.topLeftCorner<3, 3>().selfadjointView<Eigen::Upper>();
  Square metric = Square::Zero();
  metric.diagonal().head(model_->dimensions()).setConstant(weight());
  for (int k = 0; k < size_of(generators); ++k) {
    metric.block<3, 1>(0, 3 + k) = generators[k] * arms_.topRightCorner<3, 1>();
    metric.block<1, 3>(3 + k, 0) = metric.block<3, 1>(0, 3 + k).transpose();
    const Matrix3 moved = generators[k] * squares;
    for (int l = 0; l < size_of(generators); ++l)
      metric(3 + k, 3 + l) = moved.cwiseProduct(generators[l]).sum();
  }
  return metric;
}

Pose PlaneFit::step(double damping, int held) const {
  if (!(weight() > 0)) return pose_;
  const Motion gradient = rows_.topRightCorner<kMostParameters, 1>();
  Motion change = Motion::Zero();
  if (held == 0) {
    Square system = hessian() + damping * displacement();
    system.diagonal().array() += kRidge * weight();
    change = -system.llt().solve(gradient);
  } else if (const std::optional<Spectrum> by_stiffness = modes()) {
    const std::vector<int> used = parameters();
    for (int k = held; k < size_of(used); ++k) {
      const auto mode = by_stiffness->vectors.col(k);
      change(used) -= mode * (mode.dot(gradient(used)) / (by_stiffness->values[k] + damping));
    }
  }
  const std::vector<Matrix3>& generators = model_->traits().generators;
  Matrix3 increment = Matrix3::Identity();
  for (int k = 0; k < size_of(generators); ++k) increment += change[3 + k] * generators[k];
  Pose next;
  next.linear = increment * pose_.linear;
  next.shift = centre_ + change.head<3>() - next.linear * pivot_;
  return next.is_finite() ? model_->project(next, pivot_) : pose_;
}

std::vector<int> PlaneFit::parameters() const {
  std::vector<int> used;
  for (int k = 0; k < 3 + size_of(model_->traits().generators); ++k) {
    if (k != 2 || !model_->traits().planar) used.push_back(k);
  }
  return used;
}

std::optional<Spectrum> PlaneFit::modes() const {
  const std::vector<int> used = parameters();
  return generalised_spectrum(hessian()(used, used), displacement()(used, used));
}

Eigen::VectorXd PlaneFit::stiffness() const {
  const std::optional<Spectrum> by_stiffness = modes();
  return by_stiffness ? by_stiffness->values : Eigen::VectorXd::Zero(model_->degrees_of_freedom());
}

double PlaneFit::joint_stiffness() const {
  if (!(weight() > 0)) return 0;
  Square system = hessian();
  system.diagonal().array() += kRidge * weight();
  const Eigen::LLT<Square> factors(system);
  if (factors.info() != Eigen::Success) return 0;
  const Square metric = displacement();
  double trace = 0;
  for (int k = 0; k < kMostParameters; ++k) trace += factors.solve(Motion(metric.col(k)))[k];
  return trace > 0 ? 1 / trace : 0;
}

PlaneFit::Square PlaneFit::firm_hessian(int dropped) const {
  if (dropped == 0) return hessian();
  Square firm = Square::Zero();
  const std::vector<int> used = parameters();
  const std::optional<Spectrum> by_stiffness = modes();
  for (int k = dropped; by_stiffness && k < size_of(used); ++k) {
    Motion mode = Motion::Zero();
    for (int entry = 0; entry < size_of(used); ++entry)
      mode[used[entry]] = by_stiffness->vectors(entry, k);
    const Motion force = displacement() * mode;
    firm += by_stiffness->values[k] * force * force.transpose();
  }
  return firm;
}

}  // namespace pcl_ia
