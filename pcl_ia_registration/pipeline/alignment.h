#pragma once

#include <pcl_ia_registration/points/prepared_points.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The path of one align(). Throws InvalidInput. Precondition: the options are valid.
Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run);

}  // namespace pcl_ia
