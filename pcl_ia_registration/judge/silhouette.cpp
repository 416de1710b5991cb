#include <pcl_ia_registration/judge/silhouette.h>

#include <algorithm>

namespace pcl_ia {
namespace {

constexpr int kMargin = 3;  // Pixels that are looked at around the model.

/// The model's depths and the scene's, in a window of the scene's depth map and in its pixels.
/// Infinite where there is nothing.
struct DepthWindow {
  Eigen::ArrayXXf model;
  Eigen::ArrayXXf scene;
};

DepthWindow render(const View& view, const SurfelColumns& model, const Pose& pose) {
  constexpr float kNothing = std::numeric_limits<float>::infinity();
  const int side = view.map->side();
  const auto per_pixel = static_cast<float>(view.scale / view.pixel);
  std::vector<std::pair<Eigen::Vector2i, float>> drawn;
  Eigen::AlignedBox2i box;
  view.map->look_at(model, {pose.linear / view.scale, pose.shift / view.scale},
                    [&](const Sighting& seen) {
                      for (int k = 0; k < seen.count; ++k) {
                        if (seen.pixels[k] >= side * side) continue;
                        const Eigen::Vector2i at(seen.pixels[k] % side, seen.pixels[k] / side);
                        box.extend(drawn.emplace_back(at, seen.ranges[k] * per_pixel).first);
                      }
                    });
  if (drawn.empty()) return {};
  const Eigen::Vector2i corner = box.min().array() - kMargin;
  const Eigen::Vector2i size = box.sizes().array() + 2 * kMargin + 1;
  DepthWindow window;
  window.model = window.scene = Eigen::ArrayXXf::Constant(size.x(), size.y(), kNothing);
  for (const auto& [at, depth] : drawn) {
    float& nearest = window.model(at.x() - corner.x(), at.y() - corner.y());
    nearest = std::min(nearest, depth);
  }
  for (int y = std::max(0, corner.y()); y < std::min(side, corner.y() + size.y()); ++y) {
    for (int x = std::max(0, corner.x()); x < std::min(side, corner.x() + size.x()); ++x) {
      const float depth = view.map->depth(y * side + x);
      if (depth > 0) window.scene(x - corner.x(), y - corner.y()) = depth * per_pixel;
    }
  }
  return window;
}

}  // namespace

Silhouette silhouette_in(const View& view, const SurfelColumns& model, const Pose& pose) {
  // In pixels. A surface is steep at its outline, so its depth is less sure there.
  constexpr float kOnSurface = 1;
  constexpr float kOnOutline = 2;
  constexpr float kDrop = 1.5;
  // What hides a thing is in front of it by its own thickness. Nearer, the model is buried in it.
  constexpr float kOccluding = 5;
  const auto [own, scene] = render(view, model, pose);
  double covered = 0;
  double in_view = 0;
  double outline = 0;
  Silhouette found;
  for (Eigen::Index y = kMargin; y < own.cols() - kMargin; ++y) {
    for (Eigen::Index x = kMargin; x < own.rows() - kMargin; ++x) {
      if (std::isinf(own(x, y))) continue;
      ++covered;
      in_view += !std::isinf(scene(x, y)) && scene(x, y) > own(x, y) - kOccluding ? 1 : 0;
      found.seen += std::abs(scene(x, y) - own(x, y)) < kOnSurface ? 1 : 0;
      for (const auto& [dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
        if (!std::isinf(own(x + dx, y + dy)) || !std::isinf(own(x + 2 * dx, y + 2 * dy))) continue;
        ++outline;
        // Sensors lose a pixel at an edge, or add one.
        const bool is_seen = std::abs(scene(x, y) - own(x, y)) < kOnOutline ||
                             std::abs(scene(x - dx, y - dy) - own(x - dx, y - dy)) < kOnOutline;
        const float beyond = std::max(scene(x + dx, y + dy), scene(x + 2 * dx, y + 2 * dy));
        found.at_edges += is_seen && beyond > own(x, y) + kDrop ? 1 : 0;
      }
    }
  }
  return {found.seen / std::max(1.0, covered), found.seen / std::max(1.0, in_view),
          found.at_edges / std::max(1.0, outline)};
}

}  // namespace pcl_ia
