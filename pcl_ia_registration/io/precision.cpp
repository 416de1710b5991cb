#include <pcl_ia_registration/io/fitting.h>

#include <pcl_ia_registration/support/median.h>

#include <Eigen/Geometry>

#include <cmath>
#include <limits>

namespace pcl_ia::io {
namespace {

/// The median distance from a few dozen of the points to their nearest other.
double spacing_of(const Eigen::Matrix3Xd& points) {
  constexpr Eigen::Index kProbes = 32;
  std::vector<double> gaps;
  for (Eigen::Index k = 0; k < points.cols(); k += points.cols() / kProbes + 1) {
    const Eigen::Vector3d probe = points.col(k);
    double least = std::numeric_limits<double>::infinity();
    for (Eigen::Index j = 0; probe.allFinite() && j < points.cols(); ++j) {
      const double squared = (points.col(j) - probe).squaredNorm();
      if (squared > 0 && squared < least) least = squared;
    }
    if (probe.allFinite()) gaps.push_back(std::sqrt(least));
  }
  return gaps.empty() ? 0 : median_of(std::move(gaps));
}

}  // namespace

bool floats_suffice(const PointFile& file) {
  Eigen::AlignedBox3d box;
  for (const auto& point : file.points.colwise()) {
    if (point.allFinite()) box.extend(point);
  }
  if (box.isEmpty()) return true;
  const double largest = std::max(box.min().cwiseAbs().maxCoeff(), box.max().cwiseAbs().maxCoeff());
  if (largest > std::numeric_limits<float>::max()) return false;
  double rounding = 0;
  for (const double value : file.points.reshaped()) {
    if (std::abs(value) <= largest)
      rounding = std::max(rounding, std::abs(value - static_cast<float>(value)));
  }
  const double extent = box.sizes().maxCoeff();
  constexpr double kNearTheOrigin = 4;  // In extents.
  const bool is_near = largest <= kNearTheOrigin * extent;
  // A few points far apart may each be measured finely, as a survey's are.
  constexpr double kMapCoordinates = 1e5;
  constexpr double kFarBelow = 0.01;
  if (rounding == 0) return true;
  if (!is_near && largest >= kMapCoordinates) return false;
  // Floats that end about as far out as they began were no finer before.
  const double began = (Eigen::Affine3d(file.moved).inverse() * box.center()).norm();
  if (file.coordinate_size == sizeof(float) && (is_near || largest <= 2 * began)) return true;
  return rounding <= kFarBelow * std::min(spacing_of(file.points), kFarBelow * extent);
}

bool floats_suffice(const PointFile& file, Notes& notes) {
  if (floats_suffice(file)) return true;
  notes.emplace_back(
      "floats would blur these coordinates, so they are doubles. PCL up to 1.14 loads those as "
      "zeros, and so does Open3D from a .pcd: write .ply for Open3D, or .las or .xyz for others");
  return false;
}

}  // namespace pcl_ia::io
