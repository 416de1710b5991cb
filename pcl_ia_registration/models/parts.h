#pragma once

// The pieces that several models share.

#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

/// The matrix with a single 1.
Matrix3 unit_entry(int row, int column);
/// The generator of rotations about an axis.
Matrix3 turn_about(int axis);
/// The generator of even scaling in the x-y plane.
Matrix3 plane_scaling();

/// The s in [low, high] that minimises spread s² - 2 correlation s; nearest 1 if any will do.
double best_scale(double correlation, double spread, double rounding, double low, double high);
/// The same for one axis. It may be negative, as in the paper, unless the user limited it.
double best_axis_scale(const Scatter& scatter, int axis, const ScaleRange& scales);
/// The best rotation about z, with the best scale of the x-y plane within `scales`.
Matrix3 best_plane_similarity(const Scatter& scatter, const ScaleRange& scales);

/// The largest scale that a minimiser needs, when the data alone would allow `stretch`.
double largest_scale(double stretch, const ScaleRange& scales);
Interval axis_scale_domain(double stretch, const ScaleRange& scales);

/// Each of these writes one block of the enclosure.
void enclose_axis_scale(const Interval& scale, int axis, const ScaleRange& scales, Enclosure& out);
/// [a -b; b a] in the x-y plane.
void enclose_plane_similarity(const Interval& a, const Interval& b, const ScaleRange& scales,
                              Enclosure& out);
/// The rotations whose angle-axis vectors lie in the box's first three intervals.
Enclosure enclose_rotation(const LinearBox& box);

/// The models, for table.cpp.
ModelPtr make_rigid3d(ScaleRange scales);
ModelPtr make_similarity3d(ScaleRange scales);
ModelPtr make_yaw3d(ScaleRange scales);
ModelPtr make_yawscale3d(ScaleRange scales);
ModelPtr make_scale3d(ScaleRange scales);
ModelPtr make_rigid2d(ScaleRange scales);
ModelPtr make_similarity2d(ScaleRange scales);
ModelPtr make_affine2d(ScaleRange scales);
ModelPtr make_affine3d(ScaleRange scales);

}  // namespace pcl_ia
