#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/models/jacobians.h>

namespace pcl_ia {

/// The paper's objective for T(x) = J(x) φ: E = ρ - bᵀ A⁻¹ b with A = Σ JᵀJ, b = Σ Jᵀy and
/// ρ = Σ |y|². The features come in the paper's order: the varying entries of A (Ξ), b (Γ), ρ.
class JacobianObjective final : public Objective {
 public:
  /// `jacobians` holds J(x) for each source point.
  JacobianObjective(Points source, Jacobians jacobians, Points target, int matches);

  FeatureRows feature_rows(int i) const override;
  double energy(const Eigen::VectorXd& sums) const override;
  std::optional<double> exact_extension(const Eigen::VectorXd& from,
                                        const Eigen::VectorXd& direction,
                                        double gamma) const override;
  Points moved(const Matching& matching) const override;

 private:
  /// [A b; bᵀ ρ] for these feature sums over `count` matches.
  Eigen::MatrixXd bordered(const Eigen::VectorXd& sums, double count) const;

  Jacobians jacobians_;
  std::vector<std::pair<int, int>> varying_;
  /// The entries of JᵀJ that all points share, and zero elsewhere.
  Eigen::MatrixXd constant_;
};

}  // namespace pcl_ia
