#include <pcl_ia_registration/points/relief.h>

#include <algorithm>

namespace pcl_ia {

double share_beyond_planes(Surfels surfels, double spacing) {
  constexpr int kPlanes = 3;
  constexpr int kTries = 12;
  // A plane is taken from one surfel, so it may tilt a little.
  constexpr float kTilt = 0.03F;
  const auto thickness = static_cast<float>(spacing / 2);
  const auto all = std::max<double>(size_of(surfels), 1);
  const auto holds = [&](const Surfel& plane) {
    return [&plane, thickness](const Surfel& other) {
      const Vector3f offset = other.point - plane.point;
      return square(offset.dot(plane.normal)) <
             square(thickness) + square(kTilt) * offset.squaredNorm();
    };
  };
  for (int removed = 0; removed < kPlanes && !surfels.empty(); ++removed) {
    Surfel fullest = surfels.front();
    std::ptrdiff_t most = 0;
    for (int k = 0; k < size_of(surfels); k += size_of(surfels) / kTries + 1) {
      const std::ptrdiff_t count = std::count_if(surfels.begin(), surfels.end(), holds(surfels[k]));
      if (count <= most) continue;
      most = count;
      fullest = surfels[k];
    }
    surfels.erase(std::remove_if(surfels.begin(), surfels.end(), holds(fullest)), surfels.end());
  }
  return size_of(surfels) / all;
}

}  // namespace pcl_ia
