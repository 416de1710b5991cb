#pragma once

#include <pcl_ia_registration/options.h>

#include <pcl/point_cloud.h>
#include <pcl/type_traits.h>

namespace pcl_ia::detail {

/// Fills in what the user has not set from what the cloud says of itself. `moved` has been applied
/// to its points, but not to its sensor_origin_.
template <typename Point>
void describe_sensor(const pcl::PointCloud<Point>& cloud, const Transform& moved, Sensor& sensor) {
  const Eigen::Vector3d origin = cloud.sensor_origin_.template head<3>().template cast<double>();
  if (!sensor.origin && origin.allFinite() && !origin.isZero(0))
    sensor.origin = moved.topLeftCorner<3, 3>() * origin + moved.topRightCorner<3, 1>();
  if (sensor.grid_width == 0 && cloud.isOrganized()) sensor.grid_width = cloud.width;
  if constexpr (pcl::traits::has_normal_v<Point>) {
    if (sensor.normals.size == 0 && !cloud.empty())
      sensor.normals = {&cloud[0].normal_x, nullptr, cloud.size(), sizeof(Point) / sizeof(float)};
  }
}

}  // namespace pcl_ia::detail
