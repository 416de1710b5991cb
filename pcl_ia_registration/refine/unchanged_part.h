#pragma once

#include <pcl_ia_registration/refine/optimiser.h>

namespace pcl_ia {

struct PartialFit {
  Pose pose;
  /// Of the part that agrees.
  double noise;
};

/// Where part of the overlap has moved, one robust descent ends in a compromise. This fits halves
/// of the overlap, and returns the likeliest pose if it makes the noise far smaller.
std::optional<PartialFit> fit_unchanged_part(const Optimiser& optimiser, const Pose& pose,
                                             const Directions& held);

}  // namespace pcl_ia
