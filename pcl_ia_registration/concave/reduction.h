#pragma once

#include <pcl_ia_registration/concave/assignment.h>
#include <pcl_ia_registration/concave/objective.h>

namespace pcl_ia {

/// The paper's low-dimensional variable u = Qᵀ p, where Q R is the QR factorisation of the matrix
/// of all matches' features. Q is never formed: R is the Cholesky factor of the features' Gram
/// matrix. Features that depend on earlier ones are left out, so R always has full rank.
class Reduction {
 public:
  explicit Reduction(const Objective& objective);

  /// The paper's n_u.
  int dimension() const { return static_cast<int>(factor_.cols()); }

  Eigen::VectorXd reduce(const Matching& matching) const;

  /// Rᵀ u: the feature sums that Objective::energy() takes.
  Eigen::VectorXd sums(const Eigen::VectorXd& u) const { return factor_ * u; }

  /// The costs whose cheapest matching maximises directionᵀ u.
  CostMatrix costs(const Eigen::VectorXd& direction) const;
  /// One of them.
  double cost(const Eigen::VectorXd& direction, int i, int j) const {
    return -direction.dot(rows_[i].lazyProduct(lifted_.row(j).transpose()));
  }

 private:
  Eigen::MatrixXd factor_;
  /// Row (i, j) of Q is rows_[i] * lifted_.row(j)ᵀ.
  std::vector<FeatureRows> rows_;
  FeatureRows lifted_;
};

}  // namespace pcl_ia
