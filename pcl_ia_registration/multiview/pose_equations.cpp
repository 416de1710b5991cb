#include <pcl_ia_registration/multiview/pose_equations.h>

#include <Eigen/SparseCholesky>

namespace pcl_ia {

void PairEquations::add(const Vector3& point, const Vector3& normal, double height, double weight) {
  Eigen::Matrix<double, 12, 1> row;
  row << normal, (point - origins_[0]).cross(normal), -normal, -(point - origins_[1]).cross(normal);
  hessian_.noalias() += (weight * row) * row.transpose();
  gradient_ += weight * height * row;
}

double step_all(const std::vector<PairEquations>& pairs, const MotionModel& model,
                std::vector<Pose>& poses) {
  // Of the mean diagonal entry. It fixes each group's frame, and is too weak to stiffen a long
  // chain.
  constexpr double kRidge = 1e-11;
  const bool tilts = model.traits().turning == Turning::free;
  const std::array is_free{true, true, !model.traits().planar, tilts, tilts, true};
  const int size = 6 * size_of(poses);
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(size);
  double trace = 0;
  for (const PairEquations& pair : pairs) {
    const auto place = [&](int k) { return 6 * pair.scans_[k / 6] + k % 6; };
    trace += pair.hessian_.trace();
    for (int row = 0; row < 12; ++row) {
      if (!is_free[row % 6]) continue;
      gradient[place(row)] += pair.gradient_[row];
      for (int column = 0; column < 12; ++column) {
        if (is_free[column % 6] && place(row) >= place(column))
          entries.emplace_back(place(row), place(column), pair.hessian_(row, column));
      }
    }
  }
  if (!(trace > 0)) return 0;
  for (int k = 0; k < size; ++k) entries.emplace_back(k, k, kRidge * trace / size);
  Eigen::SparseMatrix<double> hessian(size, size);
  hessian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(hessian);
  if (factors.info() != Eigen::Success) return 0;
  const Eigen::VectorXd steps = -factors.solve(gradient);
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
