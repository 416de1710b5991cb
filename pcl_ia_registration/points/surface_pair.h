#pragma once

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/points/surface.h>

namespace pcl_ia {

/// Each holds the source's and then the target's.
using Clouds = std::array<const Points*, 2>;
using Spacings = std::array<double, 2>;

/// How many points a sample of each cloud should have.
struct SampleSizes {
  /// The geometric mean of the two.
  int usual;
  /// Where the clouds differ much in size: the floor for the smaller, then the cap for the larger.
  int fewest;
  int most;
};

/// Spacings, no finer than `finest`, that give samples of these sizes. They are equal unless the
/// model scales, which makes the clouds' units unrelated.
Spacings spacings_for(const Clouds& clouds, const Spacings& finest, const SampleSizes& sizes,
                      const MotionModel& model, Workers& workers);

/// The fine samples of both clouds, on which poses are ranked.
class SurfacePair {
 public:
  SurfacePair(const Scene& scene, Workers& workers);

  const Surface& source() const { return *surfaces_[0]; }
  const Surface& target() const { return *surfaces_[1]; }

  /// Both clouds are mostly surface (or curve), not scattered points.
  bool is_smooth() const {
    return smooth_share() >= 0.6 &&
           std::min(source().points().size(), target().points().size()) >= kFewestSurfels;
  }
  /// A cloud has hardly any surface.
  bool is_scattered() const { return smooth_share() < 0.2; }

 private:
  double smooth_share() const { return std::min(source().smooth_share(), target().smooth_share()); }

  std::array<std::unique_ptr<Surface>, 2> surfaces_;
};

}  // namespace pcl_ia
