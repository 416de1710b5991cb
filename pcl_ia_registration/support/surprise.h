#pragma once

#include <cmath>

namespace pcl_ia {

/// Chernoff's bound on -log P(at least `hits` of `trials`), each with this chance.
inline double surprise_of(double hits, double trials, double chance) {
  if (hits <= trials * chance) return 0;
  const double misses = trials - hits;
  return hits * std::log(hits / (trials * chance)) +
         (misses > 0 ? misses * std::log(misses / (trials * (1 - chance))) : 0);
}

}  // namespace pcl_ia
