#pragma once

#include <pcl_ia_registration/tool/arguments.h>
#include <pcl_ia_registration/tool/input.h>

namespace pcl_ia::tool {

/// Warns of each flag that was given and cannot change anything for these inputs. It refuses none,
/// since released scripts pass them.
void warn_of_idle_flags(const Arguments& arguments, const std::vector<const Input*>& inputs);

}  // namespace pcl_ia::tool
