#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace pcl_ia {

/// A proof is this many depth-first searches. They run side by side in rounds of fixed effort and
/// exchange cells and findings only in between, so it is the same for any number of threads.
constexpr int kLanes = 64;
constexpr std::uint64_t kRoundEffort = 200000;  // About half a millisecond.

/// Gives each idle lane the largest cell that another can spare. A lane's `open` is a deque of
/// cells, each with its `share` of the domain.
template <typename Lane>
void share_cells(std::vector<Lane>& lanes) {
  const auto spare = [](const Lane& lane) {
    return lane.open.size() > 1 ? lane.open.front().share : -1;
  };
  for (Lane& idle : lanes) {
    if (!idle.open.empty()) continue;
    Lane& giver = *std::max_element(lanes.begin(), lanes.end(), [&](const Lane& a, const Lane& b) {
      return spare(a) < spare(b);
    });
    if (spare(giver) < 0) return;
    idle.open.push_back(std::move(giver.open.front()));
    giver.open.pop_front();
  }
}

}  // namespace pcl_ia
