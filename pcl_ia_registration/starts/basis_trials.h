#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/rooms.h>

namespace pcl_ia {

/// Proposes poses for points that correspond one to one. Two to four neighbouring moving points
/// are tried against every like group of fixed points. Their other neighbours test each trial, and
/// most trials fail at the first few.
class BasisTrials {
 public:
  /// All arguments must outlive this.
  BasisTrials(const MotionModel& model, const Cloud& moving, const Cloud& fixed,
              const Rooms& rooms);

  /// The `count` best poses for a basis at moving point `seed`. Each `variant` picks another basis.
  std::vector<Pose> propose(int seed, int variant, int count) const;

 private:
  static constexpr int kNeighbours = 32;

  /// A fixed point's neighbours, nearest first.
  struct Neighbourhood {
    Eigen::Array<float, kNeighbours, 3> offsets;
    std::array<int, kNeighbours> indices;
    int size;
    /// The largest squared room among them.
    double widest_room;
  };
  /// Offsets from the seed: those that complete the basis, and those that test a trial.
  struct Basis {
    Points partners;
    Points witnesses;
  };

  Basis choose_basis(int seed, int variant) const;
  double conditioning(const Points& partners) const;
  bool could_match(const Points& partners, const Points& images) const;
  double support(const Basis& basis, const Pose& local, const Neighbourhood& around,
                 std::uint32_t taken, double to_beat) const;

  const MotionModel& model_;
  const Cloud& moving_;
  const Cloud& fixed_;
  std::vector<double> rooms_;
  std::vector<Neighbourhood> neighbourhoods_;
};

}  // namespace pcl_ia
