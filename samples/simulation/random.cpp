#include "simulation/random.h"

#include <map>
#include <string_view>

namespace pcl_ia::simulation {

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform(0, 1)));
  return radius * std::cos(uniform(0, kTurn));
}

Cloud Random::normal_points(Eigen::Index count, int dimensions) {
  Cloud points = Cloud::Zero(3, count);
  for (Eigen::Index k = 0; k < count * dimensions; ++k)
    points(k % dimensions, k / dimensions) = normal();
  return points;
}

Cloud Random::uniform_points(Eigen::Index count, int dimensions) {
  Cloud points = Cloud::Zero(3, count);
  for (Eigen::Index k = 0; k < count * dimensions; ++k)
    points(k % dimensions, k / dimensions) = uniform(-1, 1);
  return points;
}

Cloud Random::shuffled(Cloud points) {
  for (int k = 1; k < points.cols(); ++k) points.col(k).swap(points.col(below(k + 1)));
  return points;
}

Eigen::Affine3d Random::motion(Model model, double reach) {
  const double scale = uniform(0.5, 1.5);
  const Eigen::Matrix3d yaw(Eigen::AngleAxisd(uniform(0, kTurn), Eigen::Vector3d::UnitZ()));
  const Eigen::Vector3d axis = normal_points(1);
  const Eigen::Matrix3d spin(
      Eigen::Quaterniond(normal(), axis.x(), axis.y(), axis.z()).normalized());
  const Eigen::Vector3d stretch = scale * (1 + 0.2 * uniform_points(1).array());
  Eigen::Matrix3d shear = Eigen::Matrix3d::Identity();
  shear.leftCols<2>() += 0.2 * uniform_points(2, 2);
  const Eigen::Matrix3d in_plane = yaw * Eigen::Vector3d(scale, scale, 1).asDiagonal();

  Eigen::Affine3d motion(Eigen::Translation3d(reach * normal_points(1, dimensions_of(model))));
  motion.linear() =
      std::map<Model, Eigen::Matrix3d>{
          {Model::rigid3d, spin},
          {Model::similarity3d, scale * spin},
          {Model::yaw3d, yaw},
          {Model::yawscale3d, in_plane * Eigen::Vector3d(1, 1, stretch.z()).asDiagonal()},
          {Model::scale3d, stretch.asDiagonal()},
          {Model::rigid2d, yaw},
          {Model::similarity2d, in_plane},
          {Model::affine2d, in_plane * shear},
          {Model::affine3d, spin * stretch.asDiagonal()}}
          .at(model);
  return motion;
}

int dimensions_of(Model model) {
  return std::string_view(name_of(model)).find("2d") == std::string_view::npos ? 3 : 2;
}

double radius_of(const Cloud& points) {
  const Eigen::Vector3d mean = points.rowwise().mean();
  return std::sqrt((points.colwise() - mean).colwise().squaredNorm().mean());
}

double Case::error(const Eigen::Matrix4d& answer) const {
  const Eigen::Matrix4d apart = answer - truth.matrix();
  double sum = 0;
  for (const auto& probe : probes.colwise()) sum += (apart * probe.homogeneous()).squaredNorm();
  return std::sqrt(sum / static_cast<double>(probes.cols()));
}

void Case::displace(Random& random) {
  const Eigen::Affine3d motion = random.motion(model, radius_of(source));
  for (Cloud* cloud : {&source, &probes}) {
    for (auto point : cloud->colwise()) point = motion * Eigen::Vector3d(point);
  }
  truth = truth * motion.inverse();
}

}  // namespace pcl_ia::simulation
