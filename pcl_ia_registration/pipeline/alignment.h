#pragma once

#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/points/cloud_store.h>

namespace pcl_ia {

/// Whether a refusal is worth more searches to find its cause.
enum class Curiosity { probes, none };

/// The path of one align(). Throws InvalidInput. Precondition: the options are valid.
Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run, Curiosity curiosity = Curiosity::probes,
                    const Observer& observer = {});

}  // namespace pcl_ia
