#include <pcl_ia_registration/tool/graph_file.h>

#include <pcl_ia_registration/io/text.h>
#include <pcl_ia_registration/support/geometry.h>

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

namespace pcl_ia::tool {
namespace {

template <typename Numbers>
std::string in_a_row(const Numbers& numbers) {
  std::string text;
  for (const double value : numbers) (text += ' ') += io::text_of(value + 0.0);
  return text;
}

/// x y z qx qy qz qw.
std::string pose_as_text(const Transform& pose) {
  return in_a_row(pose.col(3).head<3>()) +
         in_a_row(Eigen::Quaterniond(Eigen::Matrix3d(pose.topLeftCorner<3, 3>())).coeffs());
}

Transform between_offsets(const Transform& pose, const Eigen::Vector3d& source,
                          const Eigen::Vector3d& target) {
  return (Eigen::Translation3d(-target) * Eigen::Affine3d(pose) * Eigen::Translation3d(source))
      .matrix();
}

/// About the source's offset, and positive definite, as g2o's Cholesky factors need. What the model
/// lacks is held as firmly as the like coordinates, and what is free hardly at all.
Information for_optimiser(const Join& join, const Eigen::Vector3d& offset) {
  constexpr double kLeast = 1e-8;  // Beside a diagonal of 1.
  Information information =
      with_pivot_moved(join.information, join.transformation.topLeftCorner<3, 3>() * offset);
  for (int k = 0; k < 6; ++k) {
    if (!join.information.row(k).isZero(0) && information(k, k) > 0) continue;
    const double like = information.diagonal().segment<3>(k < 3 ? 0 : 3).maxCoeff();
    information.row(k).setZero();
    information.col(k).setZero();
    information(k, k) = like > 0 ? like : 1;
  }
  const Eigen::VectorXd scales = information.diagonal().cwiseSqrt();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(
      Eigen::MatrixXd(information.array() / (scales * scales.transpose()).array()));
  if (modes.eigenvalues()[0] >= kLeast) return information;
  const Eigen::MatrixXd vectors = scales.asDiagonal() * modes.eigenvectors();
  return vectors * modes.eigenvalues().cwiseMax(kLeast).asDiagonal() * vectors.transpose();
}

std::string upper_triangle_of(const Information& information) {
  std::string text;
  for (int row = 0; row < 6; ++row) text += in_a_row(information.row(row).tail(6 - row));
  return text;
}

}  // namespace

Eigen::Vector3d offset_for(const Eigen::Matrix3Xd& points) {
  constexpr double kFar = 20;  // In sizes of the scan.
  Eigen::Vector3d middle = Eigen::Vector3d::Zero();
  double size = 0;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (Eigen::Index k = 0; k < points.cols(); k += points.cols() / 1000 + 1) {
      if (points.col(k).allFinite()) values.push_back(points(axis, k));
    }
    if (values.empty()) return Eigen::Vector3d::Zero();
    std::sort(values.begin(), values.end());
    middle[axis] = values[values.size() / 2];
    size = std::max(size, values[values.size() * 3 / 4] - values[values.size() / 4]);
  }
  if (!(size > 0 && middle.norm() > kFar * size)) return Eigen::Vector3d::Zero();
  const double step = std::pow(10, std::floor(std::log10(size)));
  return (middle / step).array().round() * step;
}

std::string format_g2o(const ScanSetResult& result, const std::vector<Eigen::Vector3d>& offsets) {
  std::string remarks;
  std::string vertices;
  std::string rest;
  std::vector<std::size_t> firsts;
  for (std::size_t k = 0; k < result.scans.size(); ++k) {
    const PlacedScan& scan = result.scans[k];
    if (scan.group == firsts.size()) rest += "FIX " + std::to_string(firsts.emplace_back(k)) + '\n';
    if (!offsets[k].isZero(0))
      remarks += "# offset " + std::to_string(k) + in_a_row(offsets[k]) + '\n';
    vertices += "VERTEX_SE3:QUAT " + std::to_string(k) +
                pose_as_text(
                    between_offsets(scan.transformation, offsets[k], offsets[firsts[scan.group]])) +
                '\n';
  }
  for (const Join& join : result.joins) {
    rest += "EDGE_SE3:QUAT " + std::to_string(join.target) + ' ' + std::to_string(join.source) +
            pose_as_text(
                between_offsets(join.transformation, offsets[join.source], offsets[join.target])) +
            upper_triangle_of(restate(for_optimiser(join, offsets[join.source]),
                                      join.transformation, Convention::g2o)) +
            '\n';
  }
  if (!remarks.empty())
    remarks.insert(0,
                   "# Subtract a scan's offset, apply its vertex, and add the offset of its "
                   "group's fixed scan.\n");
  return remarks + vertices + rest;
}

}  // namespace pcl_ia::tool
