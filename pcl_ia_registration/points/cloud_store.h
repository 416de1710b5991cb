#pragma once

#include <pcl_ia_registration/points/prepared_points.h>

namespace pcl_ia {

/// A user's cloud, prepared under each projection that has been asked for.
class CloudStore {
 public:
  /// The view must outlive this, unless there is an owner to hold on to. What `earlier` has built
  /// for a head with the same points is kept.
  explicit CloudStore(const PointView& view, std::shared_ptr<const void> owner = nullptr,
                      const CloudStore* earlier = nullptr);

  std::size_t size() const { return view_.size; }

  /// Throws InvalidInput, naming the cloud as `name`, if fewer than `fewest` points are valid or
  /// all coincide.
  const PreparedPoints& prepared(const Projection& projection, const char* name, int fewest,
                                 Workers& workers) const;
  /// The same for a map that may grow. Its head, which is four fifths of the points or more, is
  /// prepared alone and the rest is added. The head's length depends on the cloud's alone, so it
  /// makes no difference to the result whether the head was kept.
  const PreparedPoints& prepared_as_map(const Projection& projection, const char* name, int fewest,
                                        Workers& workers) const;

 private:
  struct Head;
  /// Whether the projection is planar and mirrored, its depth and its normal.
  using Key = std::array<double, 6>;

  PointView view_;
  std::shared_ptr<const void> owner_;
  /// Null if the cloud is small.
  std::shared_ptr<const Head> head_;
  LazyMap<Key, PreparedPoints> projections_;
  LazyMap<Key, PreparedPoints> maps_;
};

}  // namespace pcl_ia
