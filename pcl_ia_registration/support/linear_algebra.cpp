#include <pcl_ia_registration/support/linear_algebra.h>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>

namespace pcl_ia {

Spectrum spectrum_of(const Eigen::MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Spectrum3 spectrum3_of(const Matrix3& symmetric) {
  Eigen::SelfAdjointEigenSolver<Matrix3> solver;
  solver.computeDirect(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

std::optional<Spectrum> generalised_spectrum(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  constexpr double kWorstCondition = 1e-10;
  const Spectrum metric = spectrum_of(b);
  if (!(metric.values[0] > kWorstCondition * metric.values.maxCoeff())) return std::nullopt;
  const Eigen::MatrixXd whiten =
      metric.vectors * metric.values.cwiseSqrt().cwiseInverse().asDiagonal();
  const Spectrum whitened = spectrum_of(whiten.transpose() * a * whiten);
  return Spectrum{whitened.values, whiten * whitened.vectors};
}

Eigen::VectorXd solve_semidefinite(const Eigen::MatrixXd& a, const Eigen::VectorXd& b) {
  const Spectrum spectrum = spectrum_of(a);
  const double negligible = kSingular * spectrum.values.cwiseAbs().maxCoeff();
  Eigen::VectorXd along = spectrum.vectors.transpose() * b;
  for (Eigen::Index k = 0; k < along.size(); ++k) {
    along[k] = spectrum.values[k] > negligible ? along[k] / spectrum.values[k] : 0;
  }
  return spectrum.vectors * along;
}

Eigen::MatrixXd inverse_of(const Eigen::MatrixXd& matrix) {
  return matrix.fullPivLu().inverse();
}

SingularDecomposition singular_decomposition(const Matrix3& m) {
  const Eigen::JacobiSVD<Matrix3> svd(m, Eigen::ComputeFullU | Eigen::ComputeFullV);
  if (svd.info() != Eigen::Success)
    return {Matrix3::Identity(), Vector3::Ones(), Matrix3::Identity()};
  return {svd.matrixU(), svd.singularValues(), svd.matrixV()};
}

Matrix3 nearest_rotation(const Matrix3& m) {
  if (!m.allFinite()) return Matrix3::Identity();
  // Newton's iteration for the polar factor takes a tenth of an SVD's time. Adding the cofactors
  // keeps the singular vectors and evens out the values, even if the third is 0 or a little below.
  constexpr int kMostSteps = 12;
  Matrix3 x = m;
  for (int step = 0; step < kMostSteps && x.squaredNorm() > 0; ++step) {
    x *= std::sqrt(3 / x.squaredNorm());
    Matrix3 cofactors;
    for (int k = 0; k < 3; ++k) cofactors.col(k) = x.col((k + 1) % 3).cross(x.col((k + 2) % 3));
    if ((x - cofactors).squaredNorm() < 1e-16) return (x + cofactors) / 2;
    if (x.col(0).dot(cofactors.col(0)) < (step == 0 ? -1e-6 : 0)) break;  // A mirror image.
    if (cofactors.squaredNorm() < 1e-6) break;
    x += cofactors * std::min(std::sqrt(3 / cofactors.squaredNorm()), step == 0 ? 1.0 : kInfinity);
  }
  SingularDecomposition parts = singular_decomposition(m);
  if (parts.left.determinant() * parts.right.determinant() < 0) parts.left.col(2) *= -1;
  return parts.left * parts.right.transpose();
}

}  // namespace pcl_ia
