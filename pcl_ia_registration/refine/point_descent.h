#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/points/given_pairs.h>
#include <pcl_ia_registration/points/rooms.h>

namespace pcl_ia {

/// The matches that a pose bears out. No threshold is given: they are those whose number and
/// lengths are least likely by chance.
struct Consensus {
  /// One to one, by increasing query point.
  std::vector<BoundModel::Image> inliers;
  /// None of them is longer.
  double gate = 0;
  /// A bound on -log of the chance that as many would be as short, were all of them wrong.
  double surprise = 0;
  /// The same, allowing that the points of two lattices coincide wherever their rows line up.
  double surprise_beyond_lattice = 0;
};

/// Moves the part onto the whole where their points correspond one to one. A query point's partner
/// is the one that the user gave, or else the nearest. Any number of threads may use it.
class PointDescent {
 public:
  /// In rooms: a true match is nearer than this, and a chance one seldom is.
  static constexpr double kGate = 0.35;

  /// Within a room, chance is that of points strewn in `chance_dimension` dimensions. Clouds that
  /// share their points `only_as_copies` show that with a few. Throws InvalidInput.
  PointDescent(const Scene& scene, int chance_dimension, bool only_as_copies, Workers& workers);

  /// The user's, one for each query point; or none.
  const std::vector<GivenPair>& pairs() const { return pairs_; }
  /// The model on the part's points, or on enough of them to judge by.
  const BoundModel& queries() const { return queries_; }
  const Rooms& rooms() const { return rooms_; }
  /// How many matches the model can fit for free.
  double absorbed() const;

  /// A start with any initial error may be several rooms off. `model` is the scene's, or the same
  /// with other limits.
  Placement descend(const Pose& start, double initial_error, const MotionModel& model) const;
  /// Refits a pose to those of the part's `points` that land near a point of the whole, and returns
  /// their soft count.
  double refit(Pose& pose, const MotionModel& model, const Points& points) const;

  Consensus consensus_at(const Placement& placement) const {
    return consensus_of(queries_.moved(placement));
  }
  /// Without given pairs, these may be any of the part's points.
  Consensus consensus_of(const Points& moved) const;

 private:
  struct Partner {
    /// Among the whole's points, or the places of the given pairs.
    int place = -1;
    double room = 0;
    Vector3 at = Vector3::Zero();
  };

  /// `last` may be an earlier partner, which saves measuring its room again.
  Partner partner_of(int query, const Vector3& moved, const Partner& last) const;
  /// The moved points within `gate` rooms of their partners, with weights that fall to 0 there.
  std::vector<BoundModel::Image> images_of(const Points& moved, double gate,
                                           std::vector<Partner>& partners) const;

  const Scene& scene_;
  int chance_dimension_;
  std::vector<GivenPair> pairs_;
  BoundModel queries_;
  Rooms rooms_;
};

}  // namespace pcl_ia
