#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/refine/point_descent.h>

namespace pcl_ia {

/// Judges a placement by how unlikely its coincidences are, even over all the poses that the model
/// could have tried.
inline Evidence weigh_coincidences(const PointDescent& points, const Cloud& whole,
                                   const Placement& placement) {
  constexpr double kMargin = 5;  // Chance does as well once in e^5 times.
  const int size = size_of(points.probes().points());
  const Coincidences found = points.coincidences(points.probes().moved(placement));
  const double poses_tried = points.absorbed() * std::log(static_cast<double>(size) * whole.size());
  Evidence evidence;
  evidence.score = found.surprise;
  evidence.odds = found.surprise - poses_tried - kMargin;
  evidence.share = static_cast<double>(found.matching.size()) / std::min(size, whole.size());
  return evidence;
}

}  // namespace pcl_ia
