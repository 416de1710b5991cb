#pragma once

#include <pcl_ia_registration/judge/pool.h>

namespace pcl_ia {

/// Most of the part fits in several poses, so a sample may hide the one
/// feature that decides.
bool has_close_rivals(const Pool& pool, const Decision& decision);

/// Completes those poses by their symmetries, and compares them at full resolution. Those that the
/// data clearly contradict lose log odds, and a true symmetry stays tied.
void compare_close_rivals(Pool& pool);

}  // namespace pcl_ia
