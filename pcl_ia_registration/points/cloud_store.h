#pragma once

#include <pcl_ia_registration/points/prepared_points.h>
#include <pcl_ia_registration/points/window.h>

#include <list>

namespace pcl_ia {

/// A user's cloud or a window on it, prepared under each projection that has been asked for.
class CloudStore {
 public:
  /// The view must outlive this. With no positions, it takes all points.
  explicit CloudStore(const PointView& view, Positions positions = {})
      : view_(view), positions_(std::move(positions)) {}

  std::size_t size() const { return positions_.empty() ? view_.size : positions_.size(); }

  /// Throws InvalidInput if fewer than `fewest` points are valid or all coincide.
  const PreparedPoints& prepared(const Projection& projection, const Role& role, int fewest,
                                 Workers& workers) const;

  /// The last few are kept. Null if the cloud is small or unusable, or the window holds few points.
  std::shared_ptr<const CloudStore> within(const Window& window) const;

 private:
  /// Whether the projection is planar and mirrored, its depth and its normal.
  using Key = std::array<double, 6>;

  PointView view_;
  Positions positions_;
  LazyMap<Key, PreparedPoints> projections_;
  mutable std::mutex windows_mutex_;
  /// The latest first.
  mutable std::list<std::pair<Window, std::shared_ptr<const CloudStore>>> windows_;
};

}  // namespace pcl_ia
