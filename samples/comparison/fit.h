#pragma once

// One measure for every method's answer, which owes nothing to this library.

#include "simulation/random.h"

#include <vector>

namespace pcl_ia::comparison {

/// For each query, its nearest point. Precondition of all here: the points are finite.
std::vector<int> nearest_of(const simulation::Cloud& queries, const simulation::Cloud& points);

/// A unit normal for each point, from its neighbours; within the x-y plane if `flat`.
simulation::Cloud normals_of(const simulation::Cloud& points, bool flat);

struct Fit {
  /// The share of the smaller cloud's surface that lies on the other's, among the surfaces that
  /// face the way in which least does. So a floor that lies on a floor counts for nothing.
  double share = 0;
  /// How near counts as lying on it.
  double tolerance = 0;
};

Fit fit_of(const simulation::Case& pair, const Eigen::Matrix4d& pose);

/// The model is 2D, or both clouds are level and flat.
bool is_flat(const simulation::Case& pair);

}  // namespace pcl_ia::comparison
