#pragma once

#include <pcl_ia_registration/points/bound_model.h>
#include <pcl_ia_registration/points/rooms.h>

namespace pcl_ia {

/// Points of the part that land much nearer to a point of the whole than its spacing there would
/// let them by chance.
struct Coincidences {
  /// One to one. The source is an index into the moved points.
  Matching matching;
  /// The longest of them.
  double reach = 0;
  /// A bound on -log of the chance of as many that are as near.
  double surprise = 0;
  /// The same, allowing that the points of two lattices coincide wherever their rows line up.
  double surprise_beyond_lattice = 0;
};

/// Moves the part onto the whole where their points correspond one to one. It needs no normals.
/// Any number of threads may use it.
class PointDescent {
 public:
  /// In rooms: a true match is nearer than this, and a chance one seldom is.
  static constexpr double kGate = 0.35;

  /// Chance is that of points strewn in `chance_dimension` dimensions. Clouds that share their
  /// points `only_as_copies` show that with a few.
  PointDescent(const Scene& scene, int chance_dimension, bool only_as_copies, Workers& workers);

  /// The model on the part's points, or on enough of them to judge by.
  const BoundModel& queries() const { return queries_; }
  const Rooms& rooms() const { return rooms_; }
  /// How many matches the model can fit for free.
  double absorbed() const;

  /// A start with any initial error may be several rooms off.
  Placement descend(const Pose& start, double initial_error) const;

  /// Refits a pose to those of the part's `points` that land within `gate` rooms, and returns
  /// their soft count.
  double refit(Pose& pose, const MotionModel& model, const Points& points, double gate) const;

  Coincidences coincidences(const Points& moved) const;

 private:
  struct Nearest {
    int point = -1;
    double room = 0;
  };

  /// The moved points that land within `gate` rooms, with weights that fall to 0 there. `last`
  /// keeps their neighbours' rooms from call to call, since a large cloud's are measured on demand.
  std::vector<BoundModel::Image> images_of(const Points& moved, double gate,
                                           std::vector<Nearest>& last) const;

  const Scene& scene_;
  int chance_dimension_;
  BoundModel queries_;
  Rooms rooms_;
};

}  // namespace pcl_ia
