#pragma once

#include <pcl_ia_registration/options.h>

namespace pcl_ia {

/// The value for Options::effort.
template <typename Value>
Value by_effort(Effort effort, Value fast, Value standard, Value thorough) {
  if (effort == Effort::standard) return standard;
  return effort == Effort::fast ? fast : thorough;
}

}  // namespace pcl_ia
