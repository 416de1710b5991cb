#pragma once

#include "simulation/random.h"

#include <functional>
#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

struct NamedCase {
  /// How the names of its files begin; its number if it is generated.
  std::string stem;
  /// Its truth is NaN if the clouds are unrelated.
  simulation::Case pair;
};

struct Suite {
  std::string name;
  int size = 0;
  /// Makes or reads one case.
  std::function<NamedCase(int)> load;
};

/// Simulated objects, rooms and streets.
std::vector<Suite> generated_suites(int size);

/// The file of a case's target: a cloud or a mesh.
std::string target_of(const std::string& stem);

/// The first `size` cases of a folder in the format that docs/benchmarks.md describes.
Suite folder_suite(const std::string& folder, int size);

/// The same cases, each with a guess that is off by its tolerance.
Suite with_good_guesses(const Suite& suite);

/// Saves a suite in that format, without given pairs, as a folder of its name within `parent`.
void save_suite(const Suite& suite, const std::string& parent);

}  // namespace pcl_ia::benchmarks
