#pragma once

#include <pcl_ia_registration/refine/optimiser.h>

namespace pcl_ia {

/// If the query points lie on a wall whose two faces are within the gate of each other: the
/// direction across it. A sample merges such faces.
Points across_thin_walls(const Optimiser& optimiser, const Estimate& estimate);

struct FaceFit {
  Pose pose;
  /// The other face fits about as well.
  bool is_tied = false;
};

/// Approaches the wall from either side, and takes the likelier fit. A mesh's face that looks away
/// from the scan's sensor is the less likely for it.
FaceFit fit_likelier_face(const Optimiser& optimiser, const Pose& start, const Vector3& across,
                          const Directions& held);

}  // namespace pcl_ia
