#include <pcl_ia_registration/concave/jacobian_objective.h>

#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {

JacobianObjective::JacobianObjective(Points source, Jacobians jacobians, Points target, int matches)
    : Objective(std::move(source), std::move(target), matches),
      jacobians_(std::move(jacobians)),
      constant_(Eigen::MatrixXd::Zero(jacobians_[0].cols(), jacobians_[0].cols())) {
  for (int k = 0; k < constant_.rows(); ++k) {
    for (int l = k; l < constant_.rows(); ++l) {
      const auto entry = [&](const Eigen::Matrix3Xd& j) { return j.col(k).dot(j.col(l)); };
      const double first = entry(jacobians_[0]);
      if (std::all_of(jacobians_.begin(), jacobians_.end(),
                      [&](const Eigen::Matrix3Xd& j) { return entry(j) == first; })) {
        constant_(k, l) = constant_(l, k) = first;
      } else {
        varying_.emplace_back(k, l);
      }
    }
  }
}

FeatureRows JacobianObjective::feature_rows(int i) const {
  const Eigen::Matrix3Xd& jacobian = jacobians_[i];
  FeatureRows rows = FeatureRows::Zero(size_of(varying_) + jacobian.cols() + 1, 5);
  int row = 0;
  for (const auto& [k, l] : varying_)
    rows(row++, kLiftedOne) = jacobian.col(k).dot(jacobian.col(l));
  rows.block(row, 0, jacobian.cols(), 3) = jacobian.transpose();
  rows(rows.rows() - 1, kLiftedSquare) = 1;
  return rows;
}

Eigen::MatrixXd JacobianObjective::bordered(const Eigen::VectorXd& sums, double count) const {
  const Eigen::Index size = constant_.rows();
  Eigen::MatrixXd matrix(size + 1, size + 1);
  matrix.topLeftCorner(size, size) = count * constant_;
  int row = 0;
  for (const auto& [k, l] : varying_) matrix(k, l) = matrix(l, k) = sums[row++];
  matrix.col(size) = sums.tail(size + 1);
  matrix.row(size) = sums.tail(size + 1).transpose();
  return matrix;
}

double JacobianObjective::energy(const Eigen::VectorXd& sums) const {
  const Eigen::Index size = constant_.rows();
  const Eigen::MatrixXd matrix = bordered(sums, matches());
  const Spectrum spectrum = spectrum_of(matrix.topLeftCorner(size, size));
  const double negligible = std::max(kSingular * spectrum.values.cwiseAbs().maxCoeff(),
                                     std::numeric_limits<double>::min());
  if (spectrum.values[0] < -negligible) return -kInfinity;  // Outside the paper's Ψ.
  // Collinear matches make A singular, but then b vanishes in the same direction.
  const Eigen::VectorXd along = spectrum.vectors.transpose() * matrix.col(size).head(size);
  return matrix(size, size) -
         along.cwiseAbs2().cwiseQuotient(spectrum.values.cwiseMax(negligible)).sum();
}

// E ≥ γ inside Ψ means M = [A b; bᵀ ρ - γ] ⪰ 0. Along a ray M = M₀ + t M₁, which stays so up to
// t = 1 / λ_max(-M₁, M₀). This replaces the paper's semidefinite program and bisection.
std::optional<double> JacobianObjective::exact_extension(const Eigen::VectorXd& from,
                                                         const Eigen::VectorXd& direction,
                                                         double gamma) const {
  Eigen::MatrixXd start = bordered(from, matches());
  start(constant_.rows(), constant_.rows()) -= gamma;
  const std::optional<Spectrum> rates = generalised_spectrum(-bordered(direction, 0), start);
  if (!rates) return std::nullopt;
  return rates->values.maxCoeff() > 0 ? 1 / rates->values.maxCoeff() : kInfinity;
}

Points JacobianObjective::moved(const Matching& matching) const {
  const Eigen::VectorXd parameters = fit_parameters(jacobians_, target(), matching);
  Points points;
  points.reserve(jacobians_.size());
  for (const Eigen::Matrix3Xd& jacobian : jacobians_) points.emplace_back(jacobian * parameters);
  return points;
}

}  // namespace pcl_ia
