#pragma once

#include "simulation/random.h"

namespace pcl_ia::simulation {

/// Points along a random closed outline in 2D, or scattered over a random lumpy body in 3D.
Cloud random_shape(int count, int dimensions, Random& random);

/// One of the paper's two tests.
struct Disturbance {
  /// The share of the shape that each cloud lacks, at opposite ends.
  double occlusion = 0;
  /// In each cloud, for each point of the shape.
  double outliers = 0;
  /// Outliers cover everything thinly, where else they form a dense blob beside the shape.
  bool spread = false;
  /// In radii of the shape.
  double noise = 0.01;
};

/// The shape, brought to radius 1, against a disturbed copy in any pose of the model.
Case disturbed_shape(const Cloud& shape, Model model, const Disturbance& disturbance,
                     Random& random);

/// `count` scattered points in each cloud, in any pose of the model, with `candidates` pairs for
/// each source point. Only the first `right` have their true partner among them.
Case paired_points(Model model, int count, int right, int candidates, Random& random);

}  // namespace pcl_ia::simulation
