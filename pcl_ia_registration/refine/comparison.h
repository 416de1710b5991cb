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
};

/// Which of the two estimates' noises both are held to.
enum class Under {
  /// An exact fit to a part of the data beats a compromise.
  lesser_noise,
  /// A fit to more of the data beats a more exact one.
  greater_noise,
};

/// Precondition: one optimiser has measured both.
Comparison compare(const Estimate& one, const Estimate& other, Counting counting,
                   Under under = Under::lesser_noise);

/// Two estimates on the patches of surface where they differ. What both explain cancels, however
/// large it is. So does a surface that only slides along itself, however its samples coincide.
struct Contest {
  /// The log likelihood of the patches that the first explains better, and of those that the second
  /// does.
  double won = 0;
  double lost = 0;
  /// Less may be chance. Up to `most_hidden` may be only what one sensor could not see.
  double least = 0;
  double most_hidden = 0;

  /// The first explains about all that the second does, and more.
  bool is_won() const;
  /// It leads by more than an occlusion could give.
  bool is_routed() const { return won - lost > most_hidden; }
  /// Neither explains anything that the other does not.
  bool is_drawn() const { return std::max(won, lost) <= least; }
  Contest reversed() const { return {lost, won, least, most_hidden}; }
};
/// A pose that is free to make these `slides` can choose its overlap, so that says nothing either.
/// Precondition: one optimiser has measured both.
Contest contest(const Estimate& one, const Estimate& other, const Directions& slides = {});

/// Whether the data clearly prefer the first of two estimates that differ along weak directions.
bool is_clearly_likelier(const Optimiser& optimiser, const Estimate& one, const Estimate& other);

}  // namespace pcl_ia
