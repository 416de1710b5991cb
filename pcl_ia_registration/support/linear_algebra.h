#pragma once

// Eigen's decompositions are slow to compile, so each is instantiated once, behind these.

#include <pcl_ia_registration/support/geometry.h>

#include <optional>

namespace pcl_ia {

/// Eigenvalues in increasing order, with their vectors as columns.
struct Spectrum {
  Eigen::VectorXd values;
  Eigen::MatrixXd vectors;
};
struct Spectrum3 {
  Vector3 values;
  Matrix3 vectors;
};

Spectrum spectrum_of(const Eigen::MatrixXd& symmetric);
Spectrum3 spectrum3_of(const Matrix3& symmetric);

/// a v = λ b v with vᵀ b v = 1; nothing unless b is safely positive definite.
std::optional<Spectrum> generalised_spectrum(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// The shortest x that minimises xᵀ a x - 2 bᵀ x, for positive semidefinite a.
Eigen::VectorXd solve_semidefinite(const Eigen::MatrixXd& a, const Eigen::VectorXd& b);

Eigen::MatrixXd inverse_of(const Eigen::MatrixXd& matrix);

/// left diag(values) rightᵀ, with the values in decreasing order.
struct SingularDecomposition {
  Matrix3 left;
  Vector3 values;
  Matrix3 right;
};
/// That of the identity if `m` is not finite.
SingularDecomposition singular_decomposition(const Matrix3& m);

/// The rotation R that maximises tr(Rᵀ m).
Matrix3 nearest_rotation(const Matrix3& m);

/// Eigenvalues below this share of the largest are rounding, not data.
constexpr double kSingular = 1e-13;

}  // namespace pcl_ia
