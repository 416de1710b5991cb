#include <pcl_ia_registration/judge/copies.h>

#include <pcl_ia_registration/judge/decide.h>

#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Of the whole's points that one pose explains, the share that the other does too.
double points_in_common(const Scene& scene, double gate, const Pose& one, const Pose& other) {
  const Pose back = other.inverse();
  double explained = 0;
  double common = 0;
  for (const int k : spread_indices(scene.part().size(), kPointBlock / 2)) {
    const int nearest = scene.whole().nearest(one(scene.part().point(k)), gate);
    if (nearest < 0) continue;
    ++explained;
    common += scene.part().nearest(back(scene.whole().point(nearest)), gate) < 0 ? 0 : 1;
  }
  return common / std::max(1.0, explained);
}

/// 1 for each of the first coarse surfels that a pose lays on a surface.
Lanes landing_on(const Surface& surface, const Samples& samples, const Pose& pose) {
  Lanes lands = Lanes::Zero();
  const auto area = static_cast<float>(square(surface.spacing()));
  surface.touch(samples.coarse_columns(), kPointBlock, pose, [&](const SurfelContacts& contacts) {
    for (int k = 0; k < contacts.count; ++k) {
      const float height = contacts.height(k);
      lands[k] = std::max(height * height, contacts.squared_distance(k) / 2) < area ? 1 : 0;
    }
  });
  return lands;
}

double share_in_common(const Reading& reading, Descent descent, const Pose& one,
                       const Pose& other) {
  const Samples& samples = reading.samples();
  if (descent == Descent::points || !samples.has_normals())
    return points_in_common(reading.scene(), reading.resolution(descent), one, other);
  const Lanes on_other = landing_on(samples.part(), samples, other.inverse().after(one));
  if (on_other.sum() == 0) return 0;
  const Lanes explained = landing_on(samples.whole(), samples, one);
  return (explained * on_other).sum() / std::max(1.0F, explained.sum());
}

/// Surfaces that touch are parallel there, or meet at an edge, which is not smooth.
bool pass_through(const Samples& samples, const Pose& one, const Pose& other) {
  constexpr double kLongestCut = 1.5;  // In radii.
  constexpr double kSteep = 0.5;       // A squared cosine between the normals.
  const double spacing = samples.part().spacing();
  const auto crossing = [&](const SurfelColumns& surfels) {
    int count = 0;
    samples.part().touch(
        surfels, surfels.size, other.inverse().after(one), [&](const SurfelContacts& contacts) {
          for (int k = 0; k < contacts.count; ++k) {
            if (contacts.squared_distance(k) < square(spacing) &&
                2 * std::abs(contacts.height(k)) < spacing &&
                contacts.smooth[k] * contacts.own_smooth[k] > 0 &&
                square(contacts.alignment(k)) < kSteep * contacts.squared_length(k))
              ++count;
          }
        });
    return count;
  };
  return crossing(samples.coarse_columns()) > 0 &&
         spacing * crossing(samples.fine_columns()) > kLongestCut * samples.spread().radius();
}

}  // namespace

bool may_hold_copies(const Reading& reading) {
  return reading.plan().search.copies > 0 || reading.model_in_scene();
}

bool lies_on_part(const Reading& reading, const Pose& back, const Vector3& point) {
  const Samples& samples = reading.samples();
  const double gate = 1.5 * samples.part().spacing();
  const Vector3 own = back(point);
  return widened(samples.box(), gate).contains(own.cast<float>()) &&
         reading.scene().part().nearest(own, gate) >= 0;
}

double share_on_whole(const Reading& reading, const Pose& pose) {
  const Scene& scene = reading.scene();
  const Points points = scene.part().some(4 * kPointBlock).points;
  const double gate = std::min(reading.samples().whole().spacing(), 3 * scene.whole().spacing());
  const auto count = std::count_if(points.begin(), points.end(), [&](const Vector3& point) {
    return scene.whole().nearest(pose(point), gate) >= 0;
  });
  return static_cast<double>(count) / size_of(points);
}

bool exclude_each_other(const Candidate& one, const Pose& other) {
  constexpr double kMostInCommon = 0.3;  // Neighbours that touch have their seam in common.
  const Reading& reading = *one.reading;
  const Samples& samples = reading.samples();
  const Box box = widened(samples.box(), samples.part().spacing());
  if (!one.pose().image_of(box).intersects(other.image_of(box))) return false;
  // Outlines in a picture may well cross.
  return share_in_common(reading, one.descent, other, one.pose()) > kMostInCommon ||
         share_in_common(reading, one.descent, one.pose(), other) > kMostInCommon ||
         (!reading.scene().is_planar() && samples.has_normals() && !reading.is_scattered() &&
          pass_through(samples, one.pose(), other));
}

std::vector<Pose> clear_copies(const std::vector<const Candidate*>& ranked) {
  std::vector<Pose> poses;
  for (const Candidate* const one : ranked) {
    const auto excludes = [&](const Pose& better) { return exclude_each_other(*one, better); };
    if (is_likely(*one) && std::none_of(poses.begin(), poses.end(), excludes))
      poses.push_back(one->pose());
  }
  return poses;
}

}  // namespace pcl_ia
