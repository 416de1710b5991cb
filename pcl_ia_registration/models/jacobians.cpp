#include <pcl_ia_registration/models/jacobians.h>

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

Eigen::VectorXd fit_parameters(const Jacobians& jacobians, const Points& target,
                               const Matching& matching, const std::vector<double>& weights) {
  const Eigen::Index size = jacobians[0].cols();
  Eigen::MatrixXd a = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd b = Eigen::VectorXd::Zero(size);
  for (std::size_t k = 0; k < matching.size(); ++k) {
    const Pair& pair = matching[k];
    const double weight = weights.empty() ? 1 : weights[k];
    const Eigen::Matrix3Xd& jacobian = jacobians[pair.source];
    a += weight * jacobian.transpose().lazyProduct(jacobian);
    b += weight * jacobian.transpose().lazyProduct(target[pair.target]);
  }
  return solve_semidefinite(a, b);
}

}  // namespace pcl_ia
