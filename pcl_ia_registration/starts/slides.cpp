#include <pcl_ia_registration/starts/slides.h>

#include <pcl_ia_registration/starts/triage.h>
#include <pcl_ia_registration/support/effort.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// The likeliest poses, less those that a slide of a better one would pass anyway.
std::vector<Pose> worth_sliding(const HypothesisSet& hypotheses, int most) {
  constexpr double kSameTurn = 0.2;
  std::vector<Candidate> all = hypotheses.candidates();
  std::stable_sort(all.begin(), all.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  std::vector<Pose> poses;
  for (const Candidate& candidate : all) {
    const auto is_alike = [&](const Pose& pose) {
      return (pose.linear - candidate.pose().linear).norm() < kSameTurn &&
             hypotheses.distance(pose, candidate.pose()) <
                 hypotheses.samples().spread().radius() / 2;
    };
    if (size_of(poses) < most && std::none_of(poses.begin(), poses.end(), is_alike))
      poses.push_back(candidate.pose());
  }
  return poses;
}

}  // namespace

void search_by_sliding(HypothesisSet& hypotheses) {
  const Scene& scene = hypotheses.scene();
  const Samples& samples = hypotheses.samples();
  if (!samples.has_normals() || scene.options().custom_model) return;
  const double step = Tile::kReach * samples.whole().spacing();
  constexpr double kMostSteps = 30;
  const auto steps = static_cast<int>(std::min(2 * samples.spread().radius() / step, kMostSteps));
  const int slid = by_effort(scene.options(), 3, 24, 96);
  std::vector<Pose> rough;
  for (const Pose& pose : worth_sliding(hypotheses, slid)) {
    // In the plane, the loosest of all is z.
    const Vector3 along =
        spectrum3_of(
            hypotheses.surface().approach(pose, samples.whole()).hessian().topLeftCorner<3, 3>())
            .vectors.col(scene.model().traits().planar ? 1 : 0);
    for (int count = -steps; count <= steps; ++count) {
      if (std::abs(count) > 1) rough.push_back({pose.linear, pose.shift + count * step * along});
    }
  }
  Triage(hypotheses, Origin::search).follow_best(rough, slid);
}

}  // namespace pcl_ia
