#pragma once

// The dearer tests, for poses that the samples cannot tell apart. They only add evidence.

#include <pcl_ia_registration/judge/pool.h>

namespace pcl_ia {

/// Most of the part fits in several poses, so a sample may hide the one
/// feature that decides.
bool has_close_rivals(const Pool& pool, const Decision& decision);

/// Completes those poses by their symmetries, and compares them at full resolution. Those that the
/// data clearly contradict lose log odds, and a true symmetry stays tied.
void compare_close_rivals(Pool& pool);

struct ColourUse {
  /// They agreed, and had a say in the choice.
  bool were_used = false;
  /// Set if they agree so well that they can fix the pose by themselves.
  ResidualKindPtr residual{};
};

/// There are colours, and the geometry leaves the pose open.
bool is_open_to_colours(const Decision& decision);

/// Lets colours propose poses, and adds their likelihood to these and to the decision's. Unless
/// they agree convincingly under one, nothing changes.
ColourUse rank_by_colours(Pool& pool, const Decision& decision);

/// Takes the colours into a fit, if its geometry has a weak direction or no surface.
FitPlan with_colours(FitPlan plan, const Reading& reading, const ColourUse& colours);

}  // namespace pcl_ia
