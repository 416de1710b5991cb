#include "simulation/world.h"

#include <limits>

namespace pcl_ia::simulation {
namespace {

constexpr double kMiss = std::numeric_limits<double>::infinity();

double hit_cube(const Eigen::Array3d& from, const Eigen::Array3d& along) {
  const Eigen::Array3d low = (-1 - from) / along;
  const Eigen::Array3d high = (1 - from) / along;
  const double enters = low.min(high).maxCoeff();
  const double leaves = low.max(high).minCoeff();
  if (!(enters <= leaves && leaves > 0)) return kMiss;
  return enters > 0 ? enters : leaves;
}

double hit_ball(const Eigen::Vector3d& from, const Eigen::Vector3d& along) {
  const double middle = -from.dot(along) / along.squaredNorm();
  const double depth = (1 - (from + middle * along).squaredNorm()) / along.squaredNorm();
  return depth >= 0 && middle > std::sqrt(depth) ? middle - std::sqrt(depth) : kMiss;
}

}  // namespace

Cloud World::scan(const Eigen::Vector3d& eye, const Cloud& rays, double range, double noise,
                  Random& random) const {
  Cloud hits(3, rays.cols());
  Eigen::Index count = 0;
  for (const auto& ray : rays.colwise()) {
    double nearest = kMiss;
    for (const Solid& solid : solids_) {
      const Eigen::Vector3d from = solid.to_unit * eye;
      const Eigen::Vector3d along = solid.to_unit.linear() * ray;
      nearest = std::min(nearest, solid.is_box ? hit_cube(from, along) : hit_ball(from, along));
    }
    if (nearest <= range) hits.col(count++) = eye + (nearest + noise * random.normal()) * ray;
  }
  return hits.leftCols(count);
}

Eigen::Affine3d placed(const Eigen::Vector3d& centre, const Eigen::Vector3d& half_sizes,
                       double yaw) {
  return Eigen::Translation3d(centre) * Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitZ()) *
         half_sizes.asDiagonal();
}

Cloud fan_of_rays(int count, double aspect, const Eigen::Vector2d& centre,
                  const Eigen::Vector2d& span) {
  const int rows = std::max(1, static_cast<int>(std::sqrt(count / aspect)));
  const int columns = count / rows;
  Cloud rays(3, rows * columns);
  for (int row = 0; row < rows; ++row) {
    const double elevation = centre.y() + span.y() * ((row + 0.5) / rows - 0.5);
    for (int column = 0; column < columns; ++column) {
      const double heading = centre.x() + span.x() * ((column + 0.5) / columns - 0.5);
      rays.col(row * columns + column) << std::cos(heading) * std::cos(elevation),
          std::sin(heading) * std::cos(elevation), std::sin(elevation);
    }
  }
  return rays;
}

}  // namespace pcl_ia::simulation
