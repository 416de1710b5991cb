#pragma once

#include <algorithm>
#include <vector>

namespace pcl_ia {

/// The middle value, or the upper of the two. Precondition: there is one.
template <typename Value>
Value median_of(std::vector<Value> values) {
  const auto middle = values.begin() + values.size() / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace pcl_ia
