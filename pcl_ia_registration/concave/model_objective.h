#pragma once

#include <pcl_ia_registration/concave/objective.h>
#include <pcl_ia_registration/models/model.h>

#include <memory>

namespace pcl_ia {

/// The objective of a built-in model, which must outlive it. A linear model without scale limits
/// gets the paper's form. For the others, E is a minimum over the model of functions linear in the
/// moments, hence concave too.
std::unique_ptr<Objective> make_objective(const MotionModel& model, Points source, Points target,
                                          int matches);

}  // namespace pcl_ia
