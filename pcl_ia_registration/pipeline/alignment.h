#pragma once

#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/points/cloud_store.h>

namespace pcl_ia {

/// The path of one align(). Throws InvalidInput. Precondition: the options are valid.
Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run, const Observer& observer = {});

}  // namespace pcl_ia
