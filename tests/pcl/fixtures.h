#pragma once

#include "simulation/scans.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <gtest/gtest.h>
#include <pcl/point_types.h>

namespace pcl_ia::test {

/// Each point's other fields are set from its index, so that a test can tell them apart.
template <typename Point>
typename pcl::PointCloud<Point>::Ptr cloud_from(const simulation::Cloud& points) {
  auto cloud = pcl::make_shared<pcl::PointCloud<Point>>();
  for (int k = 0; k < points.cols(); ++k) {
    Point point{};
    point.getVector3fMap() = points.col(k).cast<float>();
    if constexpr (pcl::traits::has_intensity_v<Point>) point.intensity = static_cast<float>(k);
    if constexpr (pcl::traits::has_color_v<Point>) point.rgba = k;
    if constexpr (pcl::traits::has_normal_v<Point>)
      point.getNormalVector3fMap() = Eigen::Vector3f(1, 2, static_cast<float>(k % 5)).normalized();
    cloud->push_back(point);
  }
  return cloud;
}

inline Eigen::Affine3d nudge(double amount) {
  return Eigen::Translation3d(0.02 * amount, -0.01 * amount, 0.01 * amount) *
         Eigen::AngleAxisd(0.2 * amount, Eigen::Vector3d(1, 2, 2) / 3);
}

/// A scan of about 1,500 points and a copy that is near enough for ICP.
inline simulation::Case near_copy() {
  simulation::Random random(1);
  simulation::Case pair;
  pair.target = simulation::scan_subject(simulation::Subject::object, {0}, 3000, random)[0];
  pair.truth = nudge(0.1);
  pair.probes = pair.source = pair.truth.inverse() * pair.target;
  pair.tolerance = 1e-5;
  return pair;
}

template <typename Registration>
double error_of(Registration& registration, const simulation::Case& pair) {
  return pair.error(registration.getFinalTransformation().template cast<double>());
}

}  // namespace pcl_ia::test
