#pragma once

#include <pcl_ia_registration/splitting/distance_grid.h>
#include <pcl_ia_registration/splitting/sparse_problem.h>

namespace pcl_ia {

/// A cube of rotation vectors times a cube of places for the sample's mean. Each level halves one.
struct RigidCell {
  Vector3f turn = Vector3f::Zero();
  /// In grid coordinates.
  Vector3f place = Vector3f::Zero();
  std::uint8_t turn_level = 0;
  std::uint8_t place_level = 0;
};

/// The cells of a sparse problem, and where they can put its points. Lengths are in voxels.
class RigidCells {
 public:
  /// The sample under one rotation, in the kernels' layout. One serves one thread.
  class Turned {
   public:
    explicit Turned(const RigidCells& cells);

    /// Σ min(floor, cap), where a point's floor is the square of its distance by the grid, less
    /// `slack`, and less its reach in the cell if `within_cell`. It may stop once past `enough`.
    float floors_of(const RigidCell& cell, bool within_cell, float slack, float cap, float enough);
    /// Those of the last call, padded with zeros.
    std::vector<float>& floors() { return floors_; }

   private:
    const RigidCells* cells_;
    Vector3f turn_ = Vector3f::Constant(std::numeric_limits<float>::infinity());
    Eigen::Matrix<float, Eigen::Dynamic, 3> points_;
    std::vector<float> floors_;
  };

  /// The cells hold every pose that puts a point within `margin` of the whole's box. The
  /// arguments must outlive this.
  RigidCells(const SparseProblem& problem, const DistanceGrid& grid, double margin,
             const Kernels& cell_kernels);

  RigidCell root() const { return {Vector3f::Zero(), places_.center()}; }
  /// Appends the parts of a cell, halved in whichever of turn and place moves the points further.
  /// Returns how many there would be, had none lain outside the domain.
  int split(const RigidCell& cell, std::vector<RigidCell>& parts) const;

  Pose centre_of(const RigidCell& cell) const;
  /// The centre of its places and half their side, in working coordinates.
  Eigen::Vector4d places_of(const RigidCell& cell) const;
  /// How far a cell's poses move a point, `lever` from the mean, from where its centre puts it.
  float reach(const RigidCell& cell, float lever) const {
    return chord(cell) * lever + place_reach(cell);
  }
  float reach(const RigidCell& cell) const { return reach(cell, usual_lever_); }
  float lever(int point) const { return levers_[point]; }
  /// The lever of any point of the part, which need not be in the sample.
  double root_mean_square_lever(const Spread& spread) const;

 private:
  float chord(const RigidCell& cell) const { return chords_[cell.turn_level]; }
  float place_half(int level) const { return std::ldexp(places_.sizes().maxCoeff(), -level - 1); }
  float place_reach(const RigidCell& cell) const { return place_reaches_[cell.place_level]; }
  Matrix3 rotation_of(const Vector3f& turn) const;

  static constexpr int kLevels = 32;

  const SparseProblem& problem_;
  const DistanceGrid& grid_;
  const Kernels& kernels_;
  bool turns_freely_;
  Vector3 mean_;
  /// About the mean, padded with zeros.
  Eigen::Matrix<float, Eigen::Dynamic, 3> points_;
  std::vector<float> levers_;
  float usual_lever_ = 0;
  Box places_;
  std::array<float, kLevels> chords_{};
  std::array<float, kLevels> place_reaches_{};
};

}  // namespace pcl_ia
