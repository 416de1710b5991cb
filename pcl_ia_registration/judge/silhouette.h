#pragma once

#include <pcl_ia_registration/points/views.h>

namespace pcl_ia {

/// A closed model as a sensor would see it, beside what the sensor did see. All are shares.
struct Silhouette {
  /// Of the pixels that it covers, those at which the sensor saw its near side.
  double seen = 0;
  /// The same of those at which the sensor saw anything, and nothing well in front of it.
  double unrefuted = 0;
  /// Of those on its outline, those that were seen with a drop in depth just outside.
  double at_edges = 0;
};

Silhouette silhouette_in(const View& view, const SurfelColumns& model, const Pose& pose);

}  // namespace pcl_ia
