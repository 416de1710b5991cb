#pragma once

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The path of one align() for Options::custom_model. The built-in models supply the starts.
Result align_custom(const PointView& source, const PointView& target, const Options& options,
                    Run& run);

}  // namespace pcl_ia
