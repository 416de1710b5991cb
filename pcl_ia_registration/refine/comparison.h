#pragma once

#include <pcl_ia_registration/refine/optimiser.h>

namespace pcl_ia {

/// How much likelier the data are under one estimate than under another.
struct Comparison {
  /// The log of the ratio.
  double gain = 0;
  /// The gain is well above its own scatter from one patch of points to the next, and above what
  /// the model's flaws can give.
  bool is_significant = false;
};

enum class Counting {
  /// Every query point counts, and one without a match is an outlier.
  all,
  /// Only points with a match under both poses count, so that it is no gain to overlap more.
  matched,
  /// Of those, only what neither noise nor the error of a normal explains. So it is no gain to lay
  /// the rings of two scans on each other either.
  contradictions,
};

/// Under the lesser of their noises. Precondition: one optimiser has measured both.
Comparison compare(const Estimate& one, const Estimate& other, Counting counting);

/// Whether the data clearly prefer the first of two estimates that differ along weak directions.
/// Unless they are `close`, a few contradictions may only show that the direction was a little off.
bool is_clearly_likelier(const Optimiser& optimiser, const Estimate& one, const Estimate& other,
                         bool close);

/// How many of a measured estimate's matches agree within the noise.
int inliers_of(const Estimate& estimate);

}  // namespace pcl_ia
