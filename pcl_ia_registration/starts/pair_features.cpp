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
  constexpr std::uint32_t kShortRun = 128;  // Not worth splitting further.
  const PlainPose to_frame = plain({frame / spacing, frame * origin / -spacing});
  const PlainPose turn = plain({frame, Vector3::Zero()});
  int begin = 0;
  int end = 0;
  const auto flush = [&] {
    const std::size_t size = features.size();
    features.resize(size + end - begin + 16);
    const auto column = [&](int k) { return &columns_.values(begin, k); };
    features.resize(size + vote_kernels().pair_features(
                               to_frame, turn,
                               {column(0), column(1), column(2), column(3), column(4), column(5)},
                               end - begin, static_cast<float>(reach), &features[size]));
  };
  const Vector3f centre = origin.cast<float>();
  tree_.walk(
      [&](const PointTree::Node& node) {
        if (node.box.squaredExteriorDistance(centre) > square(reach * spacing)) return false;
        const Vector3f farthest = (node.box.center() - centre).cwiseAbs() + node.box.sizes() / 2;
        if (node.second != 0 && node.end - node.begin > kShortRun &&
            farthest.squaredNorm() > square(reach * spacing))
          return true;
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
