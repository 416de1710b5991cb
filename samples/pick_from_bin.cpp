// Finds every copy of a part in one depth picture of a bin, and chooses the one to pick first.

#include "simulation/bin.h"

#include <pcl_ia_registration/align.h>

#include <algorithm>
#include <iostream>

int main() {
  namespace sim = pcl_ia::simulation;
  const sim::Bin bin = sim::fill_bin(sim::Workpiece::lever, 11, 1);

  pcl_ia::Options options;
  options.instances = pcl_ia::kAllInstances;
  const std::vector<pcl_ia::Instance> copies =
      pcl_ia::align(bin.part, bin.scene, options).instances;

  std::cout << copies.size() << " of " << bin.poses.size() << " copies found\n";
  if (copies.empty()) return 1;
  const pcl_ia::Instance& clearest = *std::max_element(
      copies.begin(), copies.end(),
      [](const auto& one, const auto& other) { return one.visible_share < other.visible_share; });
  std::cout << "The least hidden is at\n" << clearest.transformation << '\n';
  return copies.size() >= 9 && bin.copy_at(clearest.transformation) ? 0 : 1;
}
