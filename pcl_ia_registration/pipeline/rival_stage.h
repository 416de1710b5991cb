#pragma once

#include <pcl_ia_registration/judge/ranking.h>

namespace pcl_ia {

/// Where most of the part fits in several poses, a sample may hide the one feature that decides.
/// This completes them by their symmetries, and compares them at full resolution. Those that the
/// data clearly contradict lose log odds, and a true symmetry stays tied.
void compare_close_rivals(HypothesisSet& hypotheses, Ranking& ranking);

}  // namespace pcl_ia
