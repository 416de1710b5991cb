#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

/// A box of transformations x -> A x + t.
struct ParameterBox {
  LinearBox linear;
  std::array<Interval, 3> shift;
};

/// A box that holds a global minimiser, given that its energy is at most `gamma`. The data bound
/// the scale, so no prior is needed. Nothing if they do not: an affine model with n_p points on a
/// line or a plane.
std::optional<ParameterBox> search_domain(const Objective& objective, const MotionModel& model,
                                          double gamma);

}  // namespace pcl_ia
