#include <pcl_ia_registration/starts/pair_features.h>

#include <algorithm>

namespace pcl_ia {

Matrix3 frame_of(const Vector3& normal) {
  constexpr double kVertical = 0.99;
  const Vector3 up = std::abs(normal.z()) < kVertical ? Vector3::UnitZ() : Vector3::UnitX();
  Matrix3 frame;
  frame.row(0) = normal;
  frame.row(1) = up.cross(normal).normalized();
  frame.row(2) = frame.row(0).cross(frame.row(1));
  return frame;
}

PairFeatures::PairFeatures(const Surfels& surfels) : tree_(points_of(surfels)) {
  Surfels ordered;
  ordered.reserve(surfels.size());
  for (const TreePoint& point : tree_.points()) ordered.push_back(surfels[point.index]);
  columns_ = SurfelColumns(ordered);
}

void PairFeatures::find(const Vector3& origin, const Matrix3& frame, double spacing, int reach,
                        Buffer<std::uint32_t>& features) const {
  constexpr std::uint32_t kShortRun = 64;  // Not worth splitting further.
  const PlainPose to_frame = plain({frame / spacing, frame * origin / -spacing});
  const PlainPose turn = plain({frame, Vector3::Zero()});
  alignas(64) float offsets[3][kPointBlock];
  alignas(64) float normals[3][kPointBlock];
  features.clear();
  int begin = 0;
  int end = 0;
  const auto flush = [&] {
    for (; begin < end; begin += kPointBlock) {
      const int count = std::min(kPointBlock, end - begin);
      columns_.move_points(to_frame, begin, count, offsets);
      columns_.move_normals(turn, begin, count, normals);
      const std::size_t size = features.size();
      features.resize(size + count);
      features.resize(size + vote_kernels().pair_features(offsets, normals, count,
                                                          static_cast<float>(reach),
                                                          &features[size]));
    }
  };
  const Vector3f centre = origin.cast<float>();
  tree_.walk(
      [&](const PointTree::Node& node) {
        if (node.box.squaredExteriorDistance(centre) > square(reach * spacing)) return false;
        if (node.second != 0 && node.end - node.begin > kShortRun) return true;
        if (static_cast<int>(node.begin) != end) {
          flush();
          begin = static_cast<int>(node.begin);
        }
        end = static_cast<int>(node.end);
        return false;
      },
      [](const TreePoint& /*point*/) {});
  flush();
}

}  // namespace pcl_ia
