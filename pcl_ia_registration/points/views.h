#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/points/cloud.h>

namespace pcl_ia {

/// What a sensor saw of a cloud, and saw through, if it stood at `eye`.
struct View {
  /// In working coordinates, as is the size of a pixel.
  Vector3 eye;
  double pixel;
  bool is_known;
  /// In the cloud's own coordinates, which `scale` takes to working ones.
  const DepthMap* map;
  double scale;
};
using Views = std::vector<View>;

/// One view for each place where the sensor may have stood, given what the user says of it. None
/// if no one sensor could have seen the cloud.
Views views_of(const Cloud& cloud, const Surface& surface, const Sensor& sensor, Workers& workers);

/// How many surfels a pose puts where the sensor saw through, by between these many pixels.
int seen_through(const View& view, const SurfelColumns& surfels, const Pose& pose, double nearest,
                 double farthest);

}  // namespace pcl_ia
