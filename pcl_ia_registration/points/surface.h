#pragma once

#include <pcl_ia_registration/points/prepared_points.h>

namespace pcl_ia {

/// A number for each point of a block.
using Lanes = Eigen::Array<float, kPointBlock, 1>;

/// A block of points, each with about the nearest surfel of a surface.
struct alignas(64) Contacts {
  int count = 0;
  float point[3][kPointBlock];
  /// From the surfel to the point. Huge, and with a normal of 0, if none is within Tile::kReach
  /// spacings.
  float offset[3][kPointBlock];
  float normal[3][kPointBlock];
  float smooth[kPointBlock];
  bool is_lone[kPointBlock];

  Vector3f point_at(int k) const { return {point[0][k], point[1][k], point[2][k]}; }
  Vector3f normal_at(int k) const { return {normal[0][k], normal[1][k], normal[2][k]}; }
  bool is_far(int k) const { return normal[0][k] == 0 && normal[1][k] == 0 && normal[2][k] == 0; }
  float height(int k) const {
    return offset[0][k] * normal[0][k] + offset[1][k] * normal[1][k] + offset[2][k] * normal[2][k];
  }
  float squared_distance(int k) const {
    return offset[0][k] * offset[0][k] + offset[1][k] * offset[1][k] + offset[2][k] * offset[2][k];
  }
};

/// The same for surfels under a pose.
struct SurfelContacts : Contacts {
  /// The moved surfel's own normal. It has length 1 only if the pose scales all axes alike.
  float turned[3][kPointBlock];
  const float* own_smooth = nullptr;

  float alignment(int k) const {
    return turned[0][k] * normal[0][k] + turned[1][k] * normal[1][k] + turned[2][k] * normal[2][k];
  }
  float squared_length(int k) const {
    return turned[0][k] * turned[0][k] + turned[1][k] * turned[1][k] + turned[2][k] * turned[2][k];
  }
};

/// A level of a prepared cloud, in the working coordinates of one alignment.
class Surface {
 public:
  Surface(const PreparedLevel& level, double scale)
      : prepared_(&level),
        level_(&level.level()),
        scale_(static_cast<float>(scale)),
        per_scale_(static_cast<float>(1 / scale)) {}

  double spacing() const { return static_cast<double>(level_->spacing() * scale_); }

  /// Finds the surfels for the contacts' points, or those near `stand_ins` in their place.
  void touch(Contacts& contacts) const { touch(contacts, contacts.point); }
  void touch(Contacts& contacts, const float (&stand_ins)[3][kPointBlock]) const;

  /// Calls `visit` with each block of the first `count` surfels under a pose.
  template <typename Visit>
  void touch(const SurfelColumns& surfels, int count, const Pose& pose, const Visit& visit) const {
    const PlainPose move = plain(pose);
    const Matrix3 turn = pose.linear.inverse().transpose();
    const PlainPose turn_only = plain({turn * std::sqrt(3 / turn.squaredNorm()), Vector3::Zero()});
    SurfelContacts contacts;
    for (int first = 0; first < std::min(count, surfels.size); first += kPointBlock) {
      contacts.count = std::min(kPointBlock, std::min(count, surfels.size) - first);
      surfels.move_points(move, first, contacts.count, contacts.point);
      surfels.move_normals(turn_only, first, contacts.count, contacts.turned);
      contacts.own_smooth = surfels.smooth_from(first);
      touch(contacts);
      visit(contacts);
    }
  }

  /// Every surfel, with neighbours near one another in the list.
  Surfels all(Workers& workers) const;
  double smooth_share(Workers& workers) const;
  /// Every so many of the surfels in a region, about `most` in all, and how many each stands for.
  std::pair<Surfels, int> some_in(const Box& region, int most) const;
  /// A sparser sample in random order, so that any prefix is even too.
  Surfels coarse(double spacing, Workers& workers) const;
  /// The same of the tiles that meet a region.
  Surfels coarse_in(const Box& region, double spacing, Workers& workers) const;

  const PreparedLevel& prepared() const { return *prepared_; }

 private:
  Surfel scaled(const Surfel& surfel) const {
    return {surfel.point * scale_, surfel.normal, surfel.smooth};
  }
  Box own(const Box& region) const {
    return {region.min() * per_scale_, region.max() * per_scale_};
  }

  const PreparedLevel* prepared_;
  const Level* level_;
  float scale_;
  float per_scale_;
};

}  // namespace pcl_ia
