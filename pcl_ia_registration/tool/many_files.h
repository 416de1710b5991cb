#pragma once

#include <pcl_ia_registration/tool/arguments.h>

namespace pcl_ia::tool {

/// Places Arguments::scans, prints and writes the result, and returns the exit status. Throws
/// std::exception on bad input.
int register_many(const Arguments& arguments);

}  // namespace pcl_ia::tool
