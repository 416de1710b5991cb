#include <pcl_ia_registration/points/surface_pair.h>

#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/support/tune.h>

#include <algorithm>

namespace pcl_ia {

Spacings spacings_for(const std::array<const Points*, 2>& clouds, const Spacings& finest,
                      const SampleSizes& sizes, const MotionModel& model, Workers& workers) {
  Spacings own{};
  workers.for_each(2, [&](int k) { own[k] = spacing_for(*clouds[k], sizes.usual, finest[k]); });
  if (model.traits().scales) return own;

  const int smaller = own[0] <= own[1] ? 0 : 1;
  const int larger = 1 - smaller;
  const double floor = std::max(finest[0], finest[1]);
  double common = std::max(std::sqrt(own[0] * own[1]), floor);
  constexpr double kAlike = 1.5;
  if (own[larger] > kAlike * own[smaller]) {
    common = std::min(common, spacing_for(*clouds[smaller], sizes.fewest, floor));
    common = std::max(common, spacing_for(*clouds[larger], sizes.most, floor));
  }
  return {common, common};
}

SurfacePair::SurfacePair(const Scene& scene, Workers& workers) {
  const std::array<const Points*, 2> clouds{&scene.source().points(), &scene.target().points()};
  sample(clouds, scene, workers);
  if (getenv("SM")) printf("smooth %.2f %.2f\n", source().smooth_share(), target().smooth_share());

  // Each stray point fills a cube of its own, so a haze of them takes over an even sample.
  constexpr double kHazy = 0.5;
  constexpr double kClearer = 0.15;
  const double before = smooth_share();
  if (before >= kHazy || scene.is_small()) return;
  std::array<Points, 2> dense;
  workers.for_each(2, [&](int k) {
    const bool is_hazy = surfaces_[k]->smooth_share() < kHazy;
    dense[k] = is_hazy ? dense_part(*clouds[k], surfaces_[k]->spacing()) : *clouds[k];
  });
  if (dense[0].size() + dense[1].size() == clouds[0]->size() + clouds[1]->size()) return;
  auto unfiltered = std::move(surfaces_);
  sample({dense.data(), &dense[1]}, scene, workers);
  if (smooth_share() < before + kClearer) surfaces_ = std::move(unfiltered);
}

void SurfacePair::sample(const std::array<const Points*, 2>& clouds, const Scene& scene, Workers& workers) {
  const bool planar = scene.model().traits().planar;
  const int usual = planar ? TUNE(FINE2, 1000) : TUNE(FINE3, 5000);
  // Irregular points leave gaps wider than the median distance to the nearest.
  const double kGaps = TUNE(GAPS, 1.5);
  const Spacings spacings = spacings_for(clouds, {kGaps * scene.source_spacing(), kGaps * scene.target_spacing()},
                                         {usual, usual / 5, 12 * usual}, scene.model(), workers);
  workers.for_each(2, [&](int k) { surfaces_[k] = std::make_unique<Surface>(*clouds[k], spacings[k], planar); });
}

}  // namespace pcl_ia
