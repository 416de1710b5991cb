#include <pcl_ia_registration/starts/shape_search.h>

#include <pcl_ia_registration/starts/pair_voting.h>
#include <pcl_ia_registration/starts/references.h>
#include <pcl_ia_registration/starts/starts.h>
#include <pcl_ia_registration/starts/triage.h>
#include <pcl_ia_registration/support/effort.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Ratios between the clouds once both have radius 1: from 1 outwards, in steps that the voting's
/// bins tolerate.
std::vector<double> scales_to_try(const Scene& scene) {
  if (!scene.model().traits().scales) return {1};
  constexpr double kStep = 1.1;
  const ScaleRange& range = scene.model().scales();
  const double middle = std::clamp(1.0, range.min, range.max);
  std::vector<double> scales{middle};
  for (int k = 1; k <= (scene.shares_unit() ? 1 : by_effort(scene.options(), 6, 14, 24)); ++k) {
    for (const double scale : {middle * std::pow(kStep, -k), middle * std::pow(kStep, k)}) {
      if (scale * kStep > range.min && scale / kStep < range.max) scales.push_back(scale);
    }
  }
  return scales;
}

}  // namespace

void search_by_shape(HypothesisSet& hypotheses) {
  constexpr int kPeaks = 4;  // Of each reference.
  constexpr int kReferencesARound = 20;
  constexpr int kDescentsARound = 8;
  constexpr int kFirstDescents = 4;  // An easy pair needs only the best proposal and a few rivals.
  const Scene& scene = hypotheses.scene();
  const Samples& samples = hypotheses.samples();
  Workers& workers = hypotheses.run().workers();
  if (!samples.has_normals()) return;
  // In coarse spacings. Short pairs suit a small overlap, but a curve has few of them.
  const int reach = scene.model().traits().planar ? 40 : 16;
  Surfels whole;
  std::optional<PairVoting> voting;
  workers.for_each(2, [&](int task) {
    if (task == 0)
      voting.emplace(samples.coarse(), samples.coarse_spacing(), reach, scene.model().traits(),
                     workers);
    if (task == 0) return;
    const double stretch =
        scene.shares_unit() ? 1 : samples.whole().spacing() / samples.part().spacing();
    const double spacing = stretch * samples.coarse_spacing();
    const Box region = scene.reachable_from(samples.box());
    whole = samples.is_lopsided() && !region.contains(scene.whole().box())
                ? samples.whole().coarse_in(region, spacing, workers)
                : samples.whole().coarse(spacing, workers);
  });
  if (whole.empty()) return;
  const PairFeatures fixed(whole);
  const std::vector<double> scales = scales_to_try(scene);
  // A small cloud may lie anywhere in a large one, which takes more references. Each scale to be
  // tried makes a reference dearer.
  const double factor =
      std::sqrt(std::max(1.0, static_cast<double>(whole.size()) / size_of(samples.coarse())) /
                size_of(scales));
  References all(hypotheses, whole,
                 static_cast<int>(by_effort(scene.options(), 80, 1000, 3000) * factor));
  const int round = std::max(4, static_cast<int>(kReferencesARound * factor));
  const PairVoting::Filter within_limits = [&](const Pose& pose) {
    constexpr double kVotesError = 0.35;  // In radians.
    return scene.broken_motion_limit(pose, kVotesError, 2 * samples.coarse_spacing()) == nullptr;
  };
  Surfels references;
  for (int first = 0; !(references = all.draw(round)).empty(); first += round) {
    // Between like clouds, one free round shows whether a limit rules out the true pose.
    const PairVoting::Filter filter =
        first > 0 || samples.is_lopsided() ? within_limits : PairVoting::Filter();
    std::vector<std::vector<Pose>> voted(references.size() * scales.size());
    workers.for_each(size_of(voted), [&](int task) {
      if (hypotheses.run().stopped()) return;
      const Surfel& reference = references[task / scales.size()];
      const auto vote = [&](int longest, int peaks) {
        for (const Pose& pose :
             voting->vote(fixed, reference, scales[task % scales.size()], longest, peaks, filter))
          voted[task].push_back(pose);
      };
      // Where the long pairs have found nothing, the overlap may be too small to hold many.
      const bool may_be_small = first >= 2 * round && !samples.is_lopsided() && scales.size() == 1;
      vote(reach, may_be_small ? kPeaks / 2 : kPeaks);
      if (may_be_small) vote(reach / 2, kPeaks / 2);
      const Vector3 pivot = reference.point.cast<double>();
      for (Pose& pose : voted[task]) pose = scene.model().project(pose, pose.inverse()(pivot));
    });
    std::vector<Pose> rough;
    for (const std::vector<Pose>& poses : voted)
      rough.insert(rough.end(), poses.begin(), poses.end());
    const int usual = first == 0 && scales.size() == 1 ? kFirstDescents : kDescentsARound;
    follow_best(hypotheses, rough, scene.options().instances > 1 ? 2 * kDescentsARound : usual,
                Origin::search);
    if (!all.wants_more(goes_on(hypotheses))) return;
  }
}

}  // namespace pcl_ia
