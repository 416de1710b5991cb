#include <pcl_ia_registration/concave/model_objective.h>

#include <pcl_ia_registration/concave/jacobian_objective.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// Moments as one vector: xx (9), yx (9), x (3), y (3), yy.
constexpr int kMomentCount = 25;
using MomentVector = Eigen::Matrix<double, kMomentCount, 1>;

/// The c with Σ |y - pose(x)|² = c · moments + n_p |shift|².
MomentVector energy_coefficients(const Pose& pose) {
  const Matrix3 gram = pose.linear.transpose() * pose.linear;
  MomentVector c;
  c << gram.reshaped(), -2 * pose.linear.reshaped(), 2 * pose.linear.transpose() * pose.shift,
      -2 * pose.shift, 1;
  return c;
}

/// Exact to rounding for entries up to 1.
Matrix3 exponential(const Matrix3& x) {
  Matrix3 sum = Matrix3::Identity();
  for (int term = 30; term > 0; --term) sum = Matrix3::Identity() + x * sum / term;
  return sum;
}

/// An orthonormal basis of the moments that the model's energy depends on. It is the span of
/// energy_coefficients() over the model, which a few dozen generic members exhaust.
Eigen::MatrixXd relevant_moments(const MotionModel& model) {
  constexpr int kMembers = 4 * kMomentCount;
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(kMomentCount, kMomentCount);
  std::uint64_t key = 0;
  for (int member = 0; member < kMembers; ++member) {
    Matrix3 direction = Matrix3::Zero();
    for (const Matrix3& generator : model.traits().generators)
      direction += (2 * unit_noise(key++) - 1) * generator;
    Pose pose{exponential(direction), Vector3::Zero()};
    for (int axis = 0; axis < model.dimensions(); ++axis)
      pose.shift[axis] = 2 * unit_noise(key++) - 1;
    const MomentVector c = energy_coefficients(pose).normalized();
    gram += c * c.transpose();
  }
  const Spectrum spectrum = spectrum_of(gram);
  return spectrum.vectors.rightCols(
      (spectrum.values.array() > kSingular * spectrum.values.maxCoeff()).count());
}

class MomentObjective final : public Objective {
 public:
  MomentObjective(const MotionModel& model, Points source, Points target, int matches)
      : Objective(std::move(source), std::move(target), matches),
        model_(model),
        basis_(relevant_moments(model)) {}

  FeatureRows feature_rows(int i) const override {
    const Vector3& x = source()[i];
    Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(kMomentCount, 5);
    for (Eigen::Index k = 0; k < 3; ++k) {
      rows.block<3, 1>(3 * k, kLiftedOne) = x * x[k];
      rows.block<3, 3>(9 + 3 * k, 0) = Matrix3::Identity() * x[k];
    }
    rows.block<3, 1>(18, kLiftedOne) = x;
    rows.block<3, 3>(21, 0).setIdentity();
    rows(24, kLiftedSquare) = 1;
    return basis_.transpose() * rows;
  }

  double energy(const Eigen::VectorXd& sums) const override {
    const Eigen::VectorXd all = basis_ * sums;
    Moments moments;
    moments.count = matches();
    moments.xx = Eigen::Map<const Matrix3>(all.data());
    moments.yx = Eigen::Map<const Matrix3>(all.data() + 9);
    moments.x = all.segment<3>(18);
    moments.y = all.segment<3>(21);
    moments.yy = all[24];
    const Scatter scatter = moments.scatter();
    return scatter.energy(model_.fit_linear(scatter));
  }

  Points moved(const Matching& matching) const override {
    return model_.fit(Moments(source(), target(), matching))(source());
  }

 private:
  const MotionModel& model_;
  Eigen::MatrixXd basis_;
};

/// J(x) = [G₁ x ... Gₖ x, I], which is the paper's J for each of its four models.
Eigen::Matrix3Xd jacobian_of(const MotionModel& model, const Vector3& x) {
  Eigen::Matrix3Xd jacobian(3, model.degrees_of_freedom());
  int column = 0;
  for (const Matrix3& generator : model.traits().generators) jacobian.col(column++) = generator * x;
  for (int axis = 0; axis < model.dimensions(); ++axis)
    jacobian.col(column++) = Vector3::Unit(axis);
  return jacobian;
}

}  // namespace

std::unique_ptr<Objective> make_objective(const MotionModel& model, Points source, Points target,
                                          int matches) {
  if (!model.traits().linear || model.scales().is_limited()) {
    return std::make_unique<MomentObjective>(model, std::move(source), std::move(target), matches);
  }
  Jacobians jacobians;
  for (const Vector3& x : source) jacobians.push_back(jacobian_of(model, x));
  return std::make_unique<JacobianObjective>(std::move(source), std::move(jacobians),
                                             std::move(target), matches);
}

}  // namespace pcl_ia
