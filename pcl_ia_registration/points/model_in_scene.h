#pragma once

#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/views.h>

namespace pcl_ia {

/// The whole, read as a sensor's picture of objects on their supports.
struct ModelInScene {
  /// From the side of the largest support on which the objects stand. There is at least one.
  Views views;
  /// The planes that are too large to be the model's, largest first, in working coordinates.
  std::vector<Support> supports{};
  /// The whole without them; null if little is left.
  const PreparedPoints* objects = nullptr;
  /// In how many directions the model slides in itself: 1 for a cup, and 3 for a ball.
  int free_directions = 0;
};

/// Nothing unless the part is a closed model, and the whole a larger scene with `views`. The scene
/// must outlive the result.
std::optional<ModelInScene> as_model_in_scene(const Scene& scene, const Samples& samples,
                                              const Views& views, Workers& workers);

}  // namespace pcl_ia
