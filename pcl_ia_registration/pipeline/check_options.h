#pragma once

#include <pcl_ia_registration/options.h>

namespace pcl_ia {

/// Throws InvalidInput with the name, value and rule of the first option that breaks one.
void check_options(const Options& options);

}  // namespace pcl_ia
