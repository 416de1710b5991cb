#include <pcl_ia_registration/judge/copies.h>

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

double share_in_common(const HypothesisSet& hypotheses, const Candidate& one, const Pose& other) {
  const Samples& samples = hypotheses.samples();
  if (one.descent == Descent::points || !samples.has_normals()) {
    return points_in_common(hypotheses.scene(), hypotheses.resolution(one.descent), one.pose(),
                            other);
  }
  const Lanes on_other = landing_on(samples.part(), samples, other.inverse().after(one.pose()));
  if (on_other.sum() == 0) return 0;
  const Lanes explained = landing_on(samples.whole(), samples, one.pose());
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

/// A model's odds are still to gain from its final fit.
bool is_likely(const HypothesisSet& hypotheses, const Candidate& candidate) {
  return candidate.support() > (hypotheses.model_in_scene() ? -kClearlyBetter / 2 : 0);
}

}  // namespace

bool may_hold_copies(const HypothesisSet& hypotheses) {
  return hypotheses.scene().options().instances > 0 || hypotheses.model_in_scene();
}

bool lies_on_part(const HypothesisSet& hypotheses, const Pose& back, const Vector3& point) {
  const Samples& samples = hypotheses.samples();
  const double gate = 1.5 * samples.part().spacing();
  const Vector3 own = back(point);
  return widened(samples.box(), gate).contains(own.cast<float>()) &&
         hypotheses.scene().part().nearest(own, gate) >= 0;
}

double share_on_whole(const HypothesisSet& hypotheses, const Pose& pose) {
  const Scene& scene = hypotheses.scene();
  const Points points = scene.part().some(4 * kPointBlock).points;
  const double gate = std::min(hypotheses.samples().whole().spacing(), 3 * scene.whole().spacing());
  const auto count = std::count_if(points.begin(), points.end(), [&](const Vector3& point) {
    return scene.whole().nearest(pose(point), gate) >= 0;
  });
  return static_cast<double>(count) / size_of(points);
}

bool exclude_each_other(const HypothesisSet& hypotheses, const Candidate& one,
                        const Candidate& other) {
  constexpr double kMostInCommon = 0.3;  // Neighbours that touch have their seam in common.
  const Samples& samples = hypotheses.samples();
  const Box box = widened(samples.box(), samples.part().spacing());
  if (!one.pose().image_of(box).intersects(other.pose().image_of(box))) return false;
  // Outlines in a picture may well cross.
  return share_in_common(hypotheses, other, one.pose()) > kMostInCommon ||
         share_in_common(hypotheses, one, other.pose()) > kMostInCommon ||
         (!hypotheses.is_planar() && samples.has_normals() && !hypotheses.is_scattered() &&
          pass_through(samples, one.pose(), other.pose()));
}

bool is_another_copy(const HypothesisSet& hypotheses, const Candidate& winner,
                     const Candidate& other) {
  return may_hold_copies(hypotheses) && is_likely(hypotheses, other) &&
         !exclude_each_other(hypotheses, winner, other);
}

std::vector<Pose> clear_copies(const HypothesisSet& hypotheses) {
  std::vector<const Candidate*> clear;
  for (const Candidate& candidate : hypotheses.candidates()) {
    if (candidate.broken_limit == nullptr && is_likely(hypotheses, candidate))
      clear.push_back(&candidate);
  }
  std::stable_sort(clear.begin(), clear.end(), [](const Candidate* a, const Candidate* b) {
    return a->log_odds > b->log_odds;
  });
  std::vector<const Candidate*> kept;
  std::vector<Pose> poses;
  for (const Candidate* const candidate : clear) {
    const auto excludes = [&](const Candidate* better) {
      return exclude_each_other(hypotheses, *better, *candidate);
    };
    if (std::any_of(kept.begin(), kept.end(), excludes)) continue;
    kept.push_back(candidate);
    poses.push_back(candidate->pose());
  }
  return poses;
}

}  // namespace pcl_ia
