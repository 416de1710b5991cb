#pragma once

namespace pcl_ia {

/// The ways to weigh a pose. Scores of different tests cannot be compared.
enum class Test {
  coincidence,  ///< Points that correspond one to one.
  containment,  ///< All of a part lies on a much larger whole.
  shape,        ///< Two surfaces, or curves, agree where they overlap.
  visibility,   ///< A closed model explains what a sensor saw of it among other things.
};
constexpr int kTests = 4;

/// How well the data support a pose, by one test.
struct Evidence {
  /// Larger is better.
  double score = 0;
  /// The log of the odds that it is the right pose, by what the test sees of this pose alone.
  double odds = -1e9;
  /// The share of the part that agrees, and whether next to nothing contradicts.
  double share = 0;
  bool is_clean = false;
  int free_directions = 0;
  /// How much it looks like the luckiest of many wrong poses, as a log of odds; 0 if not at all.
  double doubt = 0;
  /// The factor by which that has lowered the score.
  double discount = 1;
};

}  // namespace pcl_ia
