#pragma once

#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/points/point_tree.h>
#include <pcl_ia_registration/result.h>

#include <optional>

namespace pcl_ia {

inline Vector3 point_of(const PointView& view, std::size_t index) {
  const auto load = [&](const auto* scalars) {
    scalars += index * view.stride;
    return Vector3(scalars[0], scalars[1], scalars[2]);
  };
  return view.doubles != nullptr ? load(view.doubles) : load(view.floats);
}

/// How a cloud is looked at: as it is, or as a 2D cloud in the first two axes of a frame.
struct Projection {
  bool planar = false;
  Matrix3 frame = Matrix3::Identity();
  /// Where the plane lies along the frame's z.
  double depth = 0;

  /// The same from a frame of the other hand. Outside a plane, that is all a frame may differ by.
  Projection mirrored() const { return {planar, Vector3(-1, 1, 1).asDiagonal() * frame, depth}; }
  bool is_mirrored() const { return frame.determinant() < 0; }
};

/// Points with their positions in the user's cloud.
struct IndexedPoints {
  Points points;
  std::vector<std::size_t> original;
};

constexpr std::size_t kLargestWholeCloud = 2000;
constexpr std::size_t kMostCloudPoints = 2000000000;

/// Of some points in the user's cloud.
using Positions = std::vector<std::uint32_t>;

/// How an error names a cloud.
struct Role {
  const char* name;
  Reason fault;
};
constexpr Role kSource{"source", Reason::bad_source};
constexpr Role kTarget{"target", Reason::bad_target};

/// Where a user's cloud lies and how large it is. Its own coordinates are
/// frame (point - centre) / radius.
class Survey {
 public:
  /// Of the points at these positions, or of all if there are none. Those and the view must outlive
  /// this. Throws InvalidInput if there are no points at all. Fewer than two distinct points leave
  /// the radius 0.
  Survey(const PointView& view, const Positions& positions, const Projection& projection,
         const Role& role, Workers& workers);

  const Projection& projection() const { return projection_; }
  std::size_t given() const { return view_.size; }
  std::size_t valid() const { return valid_; }
  /// These three are in the user's coordinates.
  const Vector3& centre() const { return centre_; }
  /// The root mean square distance from the centre, stray points aside.
  double radius() const { return radius_; }
  /// The rounding that the coordinates have been through.
  double resolution() const { return resolution_; }
  /// Distinct points drawn evenly from the whole cloud, in its own coordinates.
  const Points& sample() const { return sample_; }

  /// A user's point in the cloud's own coordinates, at full precision.
  Vector3 own(const Vector3& point) const {
    Vector3 offset = (point - centre_) * per_radius_;
    if (!projection_.planar) return {projection_.frame(0, 0) * offset.x(), offset.y(), offset.z()};
    offset = projection_.frame * offset;
    return {offset.x(), offset.y(), 0};
  }
  Vector3 own_at(std::size_t index) const { return own(given_at(index)); }
  Vector3 given_at(std::size_t index) const { return point_of(view_, index); }

  /// Every valid point, repeats too. Precondition of both: radius() > 0.
  Buffer<TreePoint> all_points(Workers& workers) const;
  /// The same at full precision. Empty above kLargestWholeCloud.
  IndexedPoints whole() const;

 private:
  /// From a place among the surveyed points to a position in the user's cloud.
  std::size_t position_of(std::size_t place) const {
    return positions_ != nullptr ? positions_[place] : place;
  }
  /// As given, but moved onto the plane if that is level.
  Vector3 levelled_at(std::size_t index) const;
  std::vector<std::size_t> draw(const Points& piles) const;
  void measure();
  /// Writes the valid points of a range of places, and returns where they end.
  TreePoint* write_points(std::size_t begin, std::size_t end, TreePoint* next) const;

  PointView view_;
  const std::uint32_t* positions_;
  std::size_t size_;
  Projection projection_;
  std::size_t valid_ = 0;
  /// How many valid points come before each chunk of places.
  std::vector<std::size_t> valid_before_;
  /// A valid point that is not remote.
  std::size_t typical_ = 0;
  Vector3 centre_ = Vector3::Zero();
  double radius_ = 0;
  double per_radius_ = 0;
  double resolution_ = 0;
  Points sample_;
};

}  // namespace pcl_ia
