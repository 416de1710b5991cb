#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/free_space.h>
#include <pcl_ia_registration/points/surface.h>
#include <pcl_ia_registration/refine/evidence.h>

namespace pcl_ia {

/// What is known of one cloud as a shape.
struct Shape {
  const Surface& surface;
  const FreeSpace& free_space;
};

/// Judges a pose by how two surfaces (or curves) lie on each other: how much agrees, how little
/// contradicts, and how firmly the agreement fixes the pose. It is a heuristic.
Evidence weigh_shapes(const Shape& source, const Shape& target, const MotionModel& model,
                      const Pose& pose);

}  // namespace pcl_ia
