#include <pcl_ia_registration/points/surface_pair.h>

#include <pcl_ia_registration/points/sampling.h>

#include <algorithm>

namespace pcl_ia {

Spacings spacings_for(const Clouds& clouds, const Spacings& finest, const SampleSizes& sizes,
                      const MotionModel& model, Workers& workers) {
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
  // Samples this large resolve a scan's features, and are ranked in half a millisecond.
  const int usual = scene.model().traits().planar ? 1000 : 5000;
  // Irregular points leave gaps wider than the median distance to the nearest.
  constexpr double kGaps = 1.5;
  const auto sample = [&](const Clouds& clouds, const Spacings& finest) {
    const Spacings spacings =
        spacings_for(clouds, finest, {usual, usual / 5, 12 * usual}, scene.model(), workers);
    workers.for_each(2, [&](int k) {
      surfaces_[k] =
          std::make_unique<Surface>(*clouds[k], spacings[k], scene.model().traits().planar);
    });
  };
  const auto improves = [&](const Clouds& clouds, const Spacings& finest) {
    constexpr double kMuchSmoother = 0.15;
    const double before = smooth_share();
    auto kept = std::move(surfaces_);
    sample(clouds, finest);
    if (smooth_share() >= before + kMuchSmoother) return true;
    surfaces_ = std::move(kept);
    return false;
  };
  Clouds clouds{&scene.source().points(), &scene.target().points()};
  const Spacings finest{kGaps * scene.source_spacing(), kGaps * scene.target_spacing()};
  sample(clouds, finest);
  if (scene.is_small()) return;

  // Each stray point fills a cube of its own, so a haze of them takes over an even sample.
  constexpr double kHazy = 0.5;
  std::array<Points, 2> dense;
  Clouds cleared = clouds;
  workers.for_each(2, [&](int k) {
    if (surfaces_[k]->smooth_share() >= kHazy) return;
    constexpr int kPointsACube = 5;  // Fewer could not tell dense from sparse.
    dense[k] = dense_part(
        *clouds[k],
        spacing_for(*clouds[k], size_of(*clouds[k]) / kPointsACube + 1, surfaces_[k]->spacing()));
    if (dense[k].size() < clouds[k]->size()) cleared[k] = &dense[k];
  });
  if (cleared != clouds && improves(cleared, finest)) clouds = cleared;

  // Noise as large as the spacing hides a surface, and larger cubes average it out.
  constexpr double kNoisy = 0.3;
  if (smooth_share() >= kNoisy) return;
  for (const double coarser : {2, 4}) {
    const bool enough_left =
        std::min(size_of(source().points()), size_of(target().points())) >= 100 * square(coarser);
    if (!enough_left ||
        improves(clouds, {coarser * source().spacing(), coarser * target().spacing()}))
      return;
  }
}

}  // namespace pcl_ia
