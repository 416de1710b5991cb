#include <pcl_ia_registration/refine/plane_fit.h>

#include <Eigen/Cholesky>

namespace pcl_ia {
namespace {

/// Of the weight: for parameters that the model lacks, and motions that move no matched point.
constexpr double kRidge = 1e-9;

}  // namespace

Pose Direction::moved(const Pose& pose, double length) const {
  // The exponential's series. A slide is a fraction of the part's size, so few terms are needed.
  constexpr int kTerms = 12;
  Pose sum = pose;
  Pose term{length * linear * pose.linear, length * (linear * pose.shift + shift)};
  for (int order = 2; order <= kTerms; ++order) {
    sum = {sum.linear + term.linear, sum.shift + term.shift};
    term = {length / order * linear * term.linear, length / order * linear * term.shift};
  }
  return sum;
}

bool Direction::leaves_surface(const Vector3f& point, const Vector3f& normal) const {
  // A sine. Noise tilts normals by less, and so do a lidar's rings.
  constexpr double kSteep = 0.5;
  const Vector3 velocity = linear * point.cast<double>() + shift;
  return square(velocity.dot(normal.cast<double>())) > square(kSteep) * velocity.squaredNorm();
}

// The logarithm of the rigid motion; a stretch is taken as small.
Direction screw_between(const Pose& from, const Pose& to) {
  const Pose step = from.step_to(to);
  const Matrix3 rotation = nearest_rotation(step.linear);
  const Eigen::AngleAxisd turn(rotation);
  const double half = turn.angle() / 2;
  const Matrix3 cross = -Matrix3::Identity().colwise().cross(turn.axis());
  const Vector3 across = cross * step.shift;
  return {turn.angle() * cross + step.linear * rotation.transpose() - Matrix3::Identity(),
          step.shift - half * across + (half > 0 ? 1 - half / std::tan(half) : 0) * cross * across};
}

PlaneFit::PlaneFit(const MotionModel& model, const Pose& pose, const Vector3& pivot)
    : model_(&model),
      pose_(pose),
      pivot_(pivot),
      centre_(pose(pivot)),
      size_(3 + size_of(model.traits().generators)),
      hessian_(Square::Zero(size_, size_)),
      gradient_(Motion::Zero(size_)) {}

void PlaneFit::add(const PlaneArrays& planes) {
  const std::vector<Matrix3>& exact = model_->traits().generators;
  float generators[kMostLinearParameters][9];
  for (int k = 0; k < size_of(exact); ++k)
    Eigen::Matrix3f::Map(generators[k]) = exact[k].cast<float>();
  const Vector3f centre = centre_.cast<float>();
  PlaneSums sums;
  fit_kernels().sum_planes(planes, centre.data(), generators, size_of(exact), sums);
  for (int i = 0; i < size_; ++i) {
    for (int j = i; j < size_; ++j) hessian_(i, j) += sums.rows[i][j];
    gradient_[i] += sums.rows[i][size_];
    for (int j = i; j < 4; ++j) arms_(i, j) += sums.arms[i][j];
  }
}

void PlaneFit::merge(const PlaneFit& other) {
  hessian_ += other.hessian_;
  gradient_ += other.gradient_;
  arms_ += other.arms_;
}

PlaneFit::Square PlaneFit::hessian() const {
  return hessian_.selfadjointView<Eigen::Upper>();
}

PlaneFit::Square PlaneFit::displacement() const {
  const std::vector<Matrix3>& generators = model_->traits().generators;
  const Matrix3 squares = arms_.topLeftCorner<3, 3>().selfadjointView<Eigen::Upper>();
  Square metric = Square::Zero(size_, size_);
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

Pose PlaneFit::step(double damping, const Directions& held) const {
  constexpr double kHolding = 1e4;  // Times the greatest constraint that a direction can have.
  if (!(weight() > 0)) return pose_;
  const Square metric = displacement();
  Square system = hessian() + damping * metric;
  system.diagonal().array() += kRidge * weight();
  for (const Direction& direction : held) {
    const Motion along = metric.lazyProduct(motion_of(direction));
    system += kHolding / weight() * along * along.transpose();
  }
  return after(-system.llt().solve(gradient_));
}

double PlaneFit::offset_along(const Direction& direction) const {
  const Motion motion = motion_of(direction);
  return motion.dot(gradient_) / motion.dot(hessian().lazyProduct(motion));
}

PlaneFit::Motion PlaneFit::motion_of(const Direction& direction) const {
  const std::vector<Matrix3>& generators = model_->traits().generators;
  Motion motion = Motion::Zero(size_);
  motion.head<3>() = direction.linear * centre_ + direction.shift;
  for (int k = 0; k < size_of(generators); ++k)
    motion[3 + k] =
        generators[k].cwiseProduct(direction.linear).sum() / generators[k].squaredNorm();
  return motion;
}

Pose PlaneFit::after(const Motion& change) const {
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

Eigen::VectorXd PlaneFit::constraints() const {
  const std::optional<Spectrum> by_constraint = modes();
  return by_constraint ? by_constraint->values
                       : Eigen::VectorXd::Zero(model_->degrees_of_freedom());
}

int PlaneFit::free_directions(double normal_variance) const {
  constexpr double kLeastConstraint = 0.002;
  constexpr double kMargin = 1.5;
  return static_cast<int>(
      (constraints().array() < kLeastConstraint + kMargin * normal_variance).count());
}

double PlaneFit::joint_constraint() const {
  if (!(weight() > 0)) return 0;
  Square system = hessian();
  system.diagonal().array() += kRidge * weight();
  const Eigen::LLT<Square> factors(system);
  if (factors.info() != Eigen::Success) return 0;
  const Square metric = displacement();
  double trace = 0;
  for (int k = 0; k < size_; ++k) trace += factors.solve(Motion(metric.col(k)))[k];
  return trace > 0 ? 1 / trace : 0;
}

Directions PlaneFit::weakest(int count) const {
  const std::optional<Spectrum> by_constraint = count > 0 ? modes() : std::nullopt;
  if (!by_constraint) return {};
  const std::vector<Matrix3>& generators = model_->traits().generators;
  const std::vector<int> used = parameters();
  Directions directions;
  for (int k = 0; k < std::min(count, size_of(used)); ++k) {
    Motion motion = Motion::Zero(size_);
    for (int entry = 0; entry < size_of(used); ++entry)
      motion[used[entry]] = std::sqrt(weight()) * by_constraint->vectors(entry, k);
    Matrix3 linear = Matrix3::Zero();
    for (int g = 0; g < size_of(generators); ++g) linear += motion[3 + g] * generators[g];
    directions.push_back({linear, motion.head<3>() - linear * centre_});
  }
  return directions;
}

void PlaneFit::allow_for_shared_errors(const std::vector<PlaneFit>& patches, double slope,
                                       double variance) {
  constexpr double kDefinite = 1e-9;
  // One patch may hold a direction alone, so a little of it stays.
  constexpr double kLeftOut = 0.99;
  const std::vector<int> used = parameters();
  const Square whole = hessian();
  Eigen::MatrixXd scatter = Eigen::MatrixXd::Zero(size_, size_);
  for (const PlaneFit& patch : patches) {
    Square rest = whole - kLeftOut * patch.hessian();
    rest.diagonal().array() += kRidge * weight();
    const Motion pull = whole.lazyProduct(Motion(rest.llt().solve(patch.gradient_))) / slope;
    scatter += pull * pull.transpose() / variance;
  }
  const Eigen::MatrixXd plain = hessian()(used, used);
  const std::optional<Spectrum> excess = generalised_spectrum(
      scatter(used, used), plain + kDefinite * Eigen::MatrixXd(displacement()(used, used)));
  if (!excess) return;
  // So few patches leave the least of their variances too small by chance.
  const double least = std::max(1.0, excess->values[size_of(used) / 2] / 2);
  const Eigen::MatrixXd modes = plain * excess->vectors;
  hessian_(used, used) = Eigen::MatrixXd(
      modes * excess->values.cwiseMax(least).cwiseInverse().asDiagonal() * modes.transpose());
}

void PlaneFit::discount(const Direction& direction, double share) {
  const Motion motion = motion_of(direction);
  const Motion along = displacement().lazyProduct(motion);
  if (!(motion.dot(along) > 0)) return;
  const Square kept =
      Square::Identity(size_, size_) - (1 - share) / motion.dot(along) * motion * along.transpose();
  const Square discounted = Square(kept.transpose().lazyProduct(hessian())).lazyProduct(kept);
  hessian_ = discounted;
}

}  // namespace pcl_ia
