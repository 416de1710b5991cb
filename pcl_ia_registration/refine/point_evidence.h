#pragma once

#include <pcl_ia_registration/points/kd_tree.h>
#include <pcl_ia_registration/refine/evidence.h>

namespace pcl_ia {

/// Judges a pose by its coincidences: source points that land much nearer to a target point than
/// the target's own spacing there would let them by chance. It needs no normals, so it serves
/// sparse sets whose points correspond one to one.
class PointJudge {
 public:
  struct Verdict {
    Evidence evidence;
    /// The coincidences, one to one, with the source as an index into the moved points.
    Matching matching;
    /// The longest of them.
    double reach = 0;
  };

  /// Both must outlive the judge. `absorbed` is how many matches the model can fit for free.
  /// Chance is that of points strewn in `chance_dimension` dimensions.
  PointJudge(const Points& target, const KdTree& tree, double absorbed, int chance_dimension);

  /// The distance from a target point to its third neighbour.
  double room(int target) const { return room_[target]; }

  Verdict weigh(const Points& moved) const;

 private:
  const Points& target_;
  const KdTree& tree_;
  double absorbed_;
  int chance_dimension_;
  int neighbours_;
  std::vector<double> room_;
};

}  // namespace pcl_ia
