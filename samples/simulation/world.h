#pragma once

#include "simulation/random.h"

#include <vector>

namespace pcl_ia::simulation {

/// Boxes and ellipsoids for a simulated range sensor to look at.
class World {
 public:
  /// `placement` takes the cube or ball of radius 1 to the solid. A box can be seen from inside.
  void add_box(const Eigen::Affine3d& placement) { solids_.push_back({placement.inverse(), true}); }
  void add_ellipsoid(const Eigen::Affine3d& placement) {
    solids_.push_back({placement.inverse(), false});
  }

  /// The first hits of rays from `eye`, each off by `noise` along its ray.
  Cloud scan(const Eigen::Vector3d& eye, const Cloud& rays, double range, double noise,
             Random& random) const;

 private:
  struct Solid {
    Eigen::Affine3d to_unit;
    bool is_box;
  };
  std::vector<Solid> solids_;
};

/// A solid's placement from its centre, half-sizes and turn about z.
Eigen::Affine3d placed(const Eigen::Vector3d& centre, const Eigen::Vector3d& half_sizes,
                       double yaw = 0);

/// Unit rays on a grid of about `count` directions, centred on a heading and an elevation.
/// `aspect` is the grid's columns over its rows.
Cloud fan_of_rays(int count, double aspect, const Eigen::Vector2d& centre,
                  const Eigen::Vector2d& span);

}  // namespace pcl_ia::simulation
