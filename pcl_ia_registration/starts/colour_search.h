#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/colour_field.h>

namespace pcl_ia {

/// Rough poses that lay like patterns of colour on each other, those with most votes first. A patch
/// has a normal and a brighter side, so one match gives a whole pose.
/// Precondition: the model is not planar, and the fields share a unit.
std::vector<Pose> search_by_colour(const ColourPair& colours, const MotionModel& model,
                                   Workers& workers);

}  // namespace pcl_ia
