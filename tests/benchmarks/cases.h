#pragma once

#include "simulation/random.h"

#include <functional>
#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

struct Suite {
  std::string name;
  int size = 0;
  /// Makes or reads one case. Its truth is NaN if the clouds are unrelated.
  std::function<simulation::Case(int)> load;
  /// How the names of each case's files begin; none if the cases are generated.
  std::vector<std::string> stems{};
};

/// Simulated objects, rooms and streets.
std::vector<Suite> generated_suites(int size);

/// The first `size` cases of a folder in the format that docs/benchmarks.md describes.
Suite folder_suite(const std::string& folder, int size);

}  // namespace pcl_ia::benchmarks
