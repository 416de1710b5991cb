#pragma once

#include <pcl_ia_registration/points/depth_map.h>

namespace pcl_ia {

/// Where a sensor stood, or may have.
struct Viewpoint {
  Vector3 position;
  /// The cloud says so, as against a guess from its shape.
  bool is_known = false;
};
using Viewpoints = std::vector<Viewpoint>;

/// Tells from which places a rough sample of a cloud could have been seen.
class ViewpointSearch {
 public:
  /// Precondition: there is a surfel.
  ViewpointSearch(const Surfels& surfels, double spacing, bool planar);

  /// The origin alone, if the cloud looks as if it were still in its sensor's frame. Else the
  /// places from which it hides least of itself: one for each side from which its surfaces may
  /// have been seen, and none if no place explains it.
  Viewpoints estimate(const Vector3& origin) const;

  /// False if the points contradict a sensor there.
  bool allows(const Vector3& position) const;

 private:
  struct Look {
    Vector3 position;
    /// The share of the surfels that lie behind others.
    double hidden;
    /// That, and what else is unlike a sensor's picture: grazing rays and ragged shadows.
    double cost;
  };

  Look look_from(const Vector3& position) const;
  Look improve(Look best, std::uint64_t& key) const;
  Vector3 direction(std::uint64_t& key) const;
  bool looks_along_an_axis(const Vector3& origin) const;

  SurfelColumns columns_;
  double spacing_;
  bool planar_;
  Spread spread_;
  Points range_sample_;
};

}  // namespace pcl_ia
