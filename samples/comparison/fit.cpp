#include "comparison/fit.h"

#include "comparison/icp.h"

#include <pcl_ia_registration/support/median.h>

#include <pcl/search/kdtree.h>

#include <Eigen/Eigenvalues>

#include <array>
#include <map>

namespace pcl_ia::comparison {
namespace {

using simulation::Cloud;

class Finder {
 public:
  explicit Finder(const Cloud& points) : origin_(points.col(0)) {
    tree_.setInputCloud(to_pcl(points, origin_));
  }

  const pcl::Indices& nearest(const Eigen::Vector3d& query, int count) {
    const Eigen::Vector3f at = (query - origin_).cast<float>();
    tree_.nearestKSearch(pcl::PointXYZ(at.x(), at.y(), at.z()), count, found_, squared_);
    return found_;
  }

 private:
  Eigen::Vector3d origin_;
  pcl::search::KdTree<pcl::PointXYZ> tree_;
  pcl::Indices found_;
  std::vector<float> squared_;
};

/// The mean of each voxel. A scanner's points crowd near it, and would outvote the rest.
Cloud evened(const Cloud& points, double voxel) {
  std::map<std::array<double, 3>, Eigen::Vector4d> sums;
  for (const auto& point : points.colwise()) {
    const Eigen::Array3d cell = (point.array() / voxel).floor();
    sums.try_emplace({cell[0], cell[1], cell[2]}, Eigen::Vector4d::Zero()).first->second +=
        point.homogeneous();
  }
  Cloud means(3, sums.size());
  Eigen::Index k = 0;
  for (const auto& [cell, sum] : sums) means.col(k++) = sum.hnormalized();
  return means;
}

double spacing_of(const Cloud& points) {
  Finder finder(points);
  std::vector<double> gaps;
  for (Eigen::Index k = 0; k < points.cols(); k += points.cols() / 200 + 1)
    gaps.push_back((points.col(finder.nearest(points.col(k), 2).back()) - points.col(k)).norm());
  return median_of(std::move(gaps));
}

}  // namespace

std::vector<int> nearest_of(const Cloud& queries, const Cloud& points) {
  Finder finder(points);
  std::vector<int> nearest;
  for (const auto& query : queries.colwise()) nearest.push_back(finder.nearest(query, 1).front());
  return nearest;
}

Cloud normals_of(const Cloud& points, bool flat) {
  Finder finder(points);
  Cloud normals(3, points.cols());
  for (Eigen::Index k = 0; k < points.cols(); ++k) {
    Cloud around = points(Eigen::indexing::all, finder.nearest(points.col(k), flat ? 5 : 12));
    around.colwise() -= around.rowwise().mean().eval();
    Eigen::Matrix3d scatter = around * around.transpose();
    if (flat) scatter(2, 2) = 2 * scatter.trace();
    normals.col(k) =
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(scatter).eigenvectors().col(
            0);
  }
  return normals;
}

bool is_flat(const simulation::Case& pair) {
  const auto is_level = [](const Cloud& c) { return c.row(2).minCoeff() == c.row(2).maxCoeff(); };
  return simulation::dimensions_of(pair.model) == 2 ||
         (is_level(pair.source) && is_level(pair.target));
}

Fit fit_of(const simulation::Case& pair, const Eigen::Matrix4d& pose) {
  constexpr double kVoxelsARadius = 30;
  const bool flat = is_flat(pair);
  Cloud part = Eigen::Affine3d(pose) * pair.source;
  Cloud whole = pair.target;
  if (flat) part.row(2).setZero();
  if (flat) whole.row(2).setZero();
  if (simulation::radius_of(part) > simulation::radius_of(whole)) part.swap(whole);
  const double voxel = simulation::radius_of(part) / kVoxelsARadius;
  if (!(voxel > 0)) return {};
  part = evened(part, voxel);
  whole = evened(whole, voxel);
  const double reach = 2 * std::max(voxel, spacing_of(whole));
  const Cloud normals = normals_of(part, flat);
  const std::vector<int> nearest = nearest_of(part, whole);

  // Each point counts along its normal, and a little in every direction.
  constexpr double kAllWays = 0.01;
  Eigen::Matrix3d lying = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d all = lying;
  for (Eigen::Index k = 0; k < part.cols(); ++k) {
    const Eigen::Vector3d normal = normals.col(k);
    const Eigen::Vector3d offset = whole.col(nearest[k]) - part.col(k);
    const Eigen::Matrix3d ways =
        normal * normal.transpose() + kAllWays * Eigen::Matrix3d::Identity();
    all += ways;
    if (offset.norm() <= reach && std::abs(offset.dot(normal)) <= voxel / 2) lying += ways;
  }
  return {
      std::max(
          0.0,
          Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::Matrix3d>(lying, all).eigenvalues()[0]),
      voxel};
}

}  // namespace pcl_ia::comparison
