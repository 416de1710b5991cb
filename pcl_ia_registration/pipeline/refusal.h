#pragma once

#include <pcl_ia_registration/pipeline/promises.h>
#include <pcl_ia_registration/pipeline/readings.h>

namespace pcl_ia {

/// Sets the result's reason and message, and what goes with them. If there are `readings`, a
/// refused pair may be searched briefly in other units, and mirrored.
void explain_verdict(const Pool& pool, const Answer& answer, const Readings* readings,
                     Result& result);

/// How one pose of the source differs from another, in words: "turned 180°".
std::string difference_between(const Scene& scene, const Transform& one, const Transform& other);

}  // namespace pcl_ia
