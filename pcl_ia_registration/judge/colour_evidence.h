#pragma once

#include <pcl_ia_registration/points/colour_field.h>

namespace pcl_ia {

/// How well the details of two clouds' colours agree where a pose lays the clouds on each other.
struct ColourAgreement {
  double correlation = 0;
  /// The log of how much likelier that is if they show the same surface than if they are unrelated.
  /// 0 for what unrelated colours often reach.
  double log_ratio = 0;
};

ColourAgreement weigh_colours(const ColourPair& colours, const Pose& pose);

}  // namespace pcl_ia
