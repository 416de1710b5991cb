#pragma once

// One HTML page that opens offline. It shows a result, and decides nothing.

#include <pcl_ia_registration/align_all.h>

namespace pcl_ia::report {

struct NamedCloud {
  std::string name;
  PointView points;
  /// Those to which the result's distances belong: the same, or a mesh's vertices.
  PointView vertices;
};

/// The result is of an alignment with these options. Without its distances, no deviations are
/// shown.
std::string page_for(const NamedCloud& source, const NamedCloud& target, const Options& options,
                     const Result& result);
std::string page_for(const std::vector<NamedCloud>& scans, const Options& options,
                     const SetAudit& audit);

}  // namespace pcl_ia::report
