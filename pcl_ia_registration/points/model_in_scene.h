#pragma once

#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/views.h>

namespace pcl_ia {

/// The whole, read as a sensor's picture of objects on their supports.
struct ModelInScene {
  const Views* views = nullptr;
  /// The planes that are too large to be the model's, largest first, in working coordinates.
  std::vector<Support> supports{};
  /// The whole without them; null if little is left.
  const PreparedPoints* objects = nullptr;
};

/// Nothing unless the part is a closed model, and the whole a larger scene with `views`. The scene
/// and the views must outlive the result.
std::optional<ModelInScene> as_model_in_scene(const Scene& scene, const Samples& samples,
                                              const Views& views, Workers& workers);

}  // namespace pcl_ia
