#include <pcl_ia_registration/points/model_in_scene.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// From every side, a ray that enters a solid leaves it again. A scan has a side with one layer.
bool is_closed(const Cloud& cloud) {
  constexpr double kLeastLayered = 0.7;
  constexpr double kFarOff = 20;  // In radii.
  constexpr int kProbes = 20000;
  // The points themselves, because a sample may merge the two faces of a plate.
  const Points points = cloud.some(kProbes).points;
  Surfels surfels;
  for (const Vector3& point : points) surfels.push_back({point.cast<float>(), Vector3f::Zero()});
  const SurfelColumns columns(surfels);
  const Spread spread(points);
  const Matrix3 axes = spectrum3_of(spread.covariance).vectors;
  const Points some = pick(points, spread_indices(size_of(points), kPointBlock));
  constexpr int kPointsAPixel = 4;  // In each layer.
  const double pixel = cloud.spacing_for(size_of(points) / kPointsAPixel + 1);
  for (const Vector3& way : {Vector3(1, 0, 0), Vector3(0, 1, 0), Vector3(0, 0, 1), Vector3(1, 1, 1),
                             Vector3(1, -1, 1), Vector3(1, 1, -1), Vector3(1, -1, -1)}) {
    DepthMap map(spread.mean + kFarOff * spread.radius() * (axes * way.normalized()), some, pixel);
    map.look_at(columns, {}, [&](const Sighting& seen) { map.draw(seen); });
    // For each pixel: 0 if unseen, 1 if it has one layer, 2 if more.
    std::vector<std::uint8_t> layers(square(500) + 1);
    map.look_at(columns, {}, [&](const Sighting& seen) {
      for (int k = 0; k < seen.count; ++k) {
        const bool is_behind = seen.ranges[k] > std::abs(map.depth(seen.pixels[k])) + 0.8 * pixel;
        layers[seen.pixels[k]] = std::max<std::uint8_t>(layers[seen.pixels[k]], is_behind ? 2 : 1);
      }
    });
    const auto single = static_cast<double>(std::count(layers.begin(), layers.end(), 1));
    const auto layered = static_cast<double>(std::count(layers.begin(), layers.end(), 2));
    if (layered < kLeastLayered * (single + layered)) return false;
  }
  return true;
}

/// A sensor sees the objects on its own side of their support.
Views over(const Support& table, const Cloud& objects, const Views& views) {
  int above = 0;
  for (const Vector3& point : objects.some(kPointBlock).points) {
    if ((point - table.point).norm() < table.radius) above += table.height(point) > 0 ? 1 : -1;
  }
  Views kept;
  std::copy_if(views.begin(), views.end(), std::back_inserter(kept),
               [&](const View& view) { return table.height(view.viewpoint) * above >= 0; });
  return kept.empty() ? views : kept;
}

}  // namespace

std::optional<ModelInScene> as_model_in_scene(const Scene& scene, const Samples& samples,
                                              const Views& views, Workers& workers) {
  constexpr double kLeastRatio = 2;
  // Foliage and a sensor's noise hide points too, but a model's are on a clean surface.
  constexpr double kMostSolid = 0.3;
  constexpr double kTooLarge = 1.5;  // In radii of the model.
  const ModelTraits& traits = scene.model().traits();
  const Cloud& whole = scene.whole();
  if (traits.planar || traits.scales || scene.size_ratio() < kLeastRatio || views.empty() ||
      whole.prepared().is_subset() || samples.is_sparse() ||
      scene.part().prepared().solid_share() > kMostSolid || !is_closed(scene.part())) {
    return std::nullopt;
  }
  ModelInScene setting{views};
  unsigned cut = 0;
  const std::vector<Support>& planes = whole.prepared().supports();
  for (std::size_t k = 0; k < planes.size(); ++k) {
    if (whole.radius() * planes[k].radius < kTooLarge * samples.spread().radius()) continue;
    cut |= 1U << k;
    setting.supports.push_back({whole.radius() * planes[k].point, planes[k].normal,
                                whole.radius() * planes[k].thickness,
                                whole.radius() * planes[k].radius});
  }
  setting.objects = whole.prepared().without(cut, workers);
  if (setting.objects != nullptr && !setting.supports.empty())
    setting.views = over(setting.supports.front(), Cloud(*setting.objects, whole.unit()), views);
  return setting;
}

}  // namespace pcl_ia
