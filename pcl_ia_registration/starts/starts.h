#pragma once

#include <pcl_ia_registration/points/surface_pair.h>
#include <pcl_ia_registration/starts/search.h>

namespace pcl_ia {

/// Runs the searches that suit the clouds, and decides which of them to believe.
class Starts {
 public:
  Starts(const Scene& scene, Run& run);

  void explore();

  /// Decides between the searches for a pose that came from neither.
  void judge_only(const Pose& pose);

  /// Precondition: explore() or judge_only() was called.
  Search& search() { return *chosen_; }

  /// Whether the clouds are taken as samples of one shape, not as points that correspond.
  bool is_by_shape() const { return chosen_ == by_shape_.get(); }

 private:
  Search& shapes();
  Search& points();

  const Scene& scene_;
  Run& run_;
  SurfacePair surfaces_;
  std::unique_ptr<Search> by_shape_;
  std::unique_ptr<Search> by_points_;
  Search* chosen_ = nullptr;
};

}  // namespace pcl_ia
