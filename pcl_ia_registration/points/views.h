#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/points/cloud.h>

namespace pcl_ia {

/// What a sensor saw of a cloud, and saw through, if it stood at `viewpoint`.
struct View {
  /// In working coordinates, as is the size of a pixel.
  Vector3 viewpoint;
  double pixel;
  bool is_known;
  /// In pixels. Nearer to what the sensor saw is the surface itself.
  double clearance;
  /// In the cloud's own coordinates, which `scale` takes to working ones.
  const DepthMap* map;
  double scale;
};
using Views = std::vector<View>;

/// One view for each place where the sensor may have stood, given what the user says of it. None
/// if no one sensor could have seen the cloud. Where a large cloud's view is made coarser, it takes
/// the `overview`, if there is one.
Views views_of(const Cloud& cloud, const Surface& surface, const Sensor& sensor, Workers& workers,
               const Surface* overview = nullptr);

/// How many surfels a pose puts where the sensor saw through.
int seen_through(const View& view, const SurfelColumns& surfels, const Pose& pose);

/// The same for the view that is kindest to the pose; 0 if there is none.
int seen_through(const Views& views, const SurfelColumns& surfels, const Pose& pose);

/// Surfels of a closed model that lie in front of what the sensor saw. Those at its outline tell
/// most, and seen_through() would excuse them as slanted.
struct InFront {
  int count = 0;
  /// Those that do so even if the sensor's edges are off by a pixel.
  int clear_of_edges = 0;
};
InFront in_front_of(const View& view, const SurfelColumns& model, const Pose& pose);

/// Of the pixels that a closed model covers, the share at which the sensor saw its near side.
double share_seen(const View& view, const SurfelColumns& model, const Pose& pose);

/// For each contact, 1 or -1 by the side of its surfel that a viewpoint is on; 0 at a grazing
/// angle.
Lanes sides_seen(const Contacts& contacts, const Vector3& viewpoint);

}  // namespace pcl_ia
