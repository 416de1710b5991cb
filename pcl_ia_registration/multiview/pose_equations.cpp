#include <pcl_ia_registration/multiview/pose_equations.h>

#include <Eigen/SparseCholesky>

namespace pcl_ia {

void PairEquations::add(const Vector3& point, const Vector3& normal, double height, double weight,
                        const Vector3& axis) {
  Eigen::Matrix<double, 12, 1> row;
  row << normal, (point - origins_[0]).cross(normal) + axis, -normal,
      -(point - origins_[1]).cross(normal) - axis;
  hessian_.noalias() += (weight * row) * row.transpose();
  gradient_ += weight * height * row;
}

/// The normal equations of all scans, factorised.
class SetEquations {
 public:
  SetEquations(const std::vector<PairEquations>& pairs, const MotionModel& model,
               const std::vector<bool>& fixed)
      : moves_(6 * fixed.size()), gradient_(Eigen::VectorXd::Zero(size_of(moves_))) {
    // Of the mean diagonal entry. It fixes each group's frame, and is too weak to stiffen a long
    // chain.
    constexpr double kRidge = 1e-11;
    const bool tilts = model.traits().turning == Turning::free;
    const std::array is_free{true, true, !model.traits().planar, tilts, tilts, true};
    const int size = size_of(moves_);
    for (int k = 0; k < size; ++k) moves_[k] = is_free[k % 6] && !fixed[k / 6];
    std::vector<Eigen::Triplet<double>> entries;
    double trace = 0;
    for (const PairEquations& pair : pairs) {
      const auto place = [&](int k) { return 6 * pair.scans_[k / 6] + k % 6; };
      trace += pair.hessian_.trace();
      for (int row = 0; row < 12; ++row) {
        if (!moves_[place(row)]) continue;
        gradient_[place(row)] += pair.gradient_[row];
        for (int column = 0; column < 12; ++column) {
          if (moves_[place(column)] && place(row) >= place(column))
            entries.emplace_back(place(row), place(column), pair.hessian_(row, column));
        }
      }
    }
    for (int k = 0; k < size; ++k)
      entries.emplace_back(k, k, trace > 0 ? kRidge * trace / size : 1);
    Eigen::SparseMatrix<double> hessian(size, size);
    hessian.setFromTriplets(entries.begin(), entries.end());
    factors_.compute(hessian);
  }

  Eigen::VectorXd steps() const { return -solve(gradient_); }

  Information covariance_of(Eigen::Index scan) const {
    Information covariance = Information::Zero();
    for (int k = 0; k < 6; ++k) {
      if (moves_[6 * scan + k])
        covariance.col(k) =
            solve(Eigen::VectorXd::Unit(gradient_.size(), 6 * scan + k)).segment<6>(6 * scan);
    }
    return covariance;
  }

 private:
  Eigen::VectorXd solve(const Eigen::VectorXd& right) const {
    if (factors_.info() != Eigen::Success)
      return Eigen::VectorXd::Constant(right.size(), kInfinity);
    return factors_.solve(right);
  }

  std::vector<bool> moves_;
  Eigen::VectorXd gradient_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

std::vector<Information> covariances_of(const std::vector<PairEquations>& pairs,
                                        const MotionModel& model, const std::vector<bool>& fixed) {
  const SetEquations equations(pairs, model, fixed);
  std::vector<Information> covariances(fixed.size());
  for (int scan = 0; scan < size_of(fixed); ++scan)
    covariances[scan] = equations.covariance_of(scan);
  return covariances;
}

double step_all(const std::vector<PairEquations>& pairs, const MotionModel& model,
                std::vector<Pose>& poses) {
  const Eigen::VectorXd steps = SetEquations(pairs, model, std::vector<bool>(poses.size())).steps();
  if (!steps.allFinite()) return 0;
  for (Eigen::Index k = 0; k < size_of(poses); ++k) {
    const Vector3 turn = steps.segment<3>(6 * k + 3);
    poses[k].shift += steps.segment<3>(6 * k);
    if (turn.norm() > 0)
      poses[k] = model.project(
          {Eigen::AngleAxisd(turn.norm(), turn.normalized()) * poses[k].linear, poses[k].shift},
          Vector3::Zero());
  }
  return steps.cwiseAbs().maxCoeff();
}

}  // namespace pcl_ia
