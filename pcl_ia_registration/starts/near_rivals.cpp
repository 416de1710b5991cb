#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// The part's surfels that a slide from this pose takes off their own surface.
SurfelColumns features_of(const Samples& samples, const Pose& pose, const Direction& slide) {
  const Eigen::Matrix3f turn = pose.linear.cast<float>();
  Surfels features;
  for (const Surfel& surfel : samples.fine()) {
    if (slide.leaves_surface(turn * surfel.point + pose.shift.cast<float>(),
                             (turn * surfel.normal).normalized()))
      features.push_back(surfel);
  }
  return SurfelColumns(pick(features, spread_indices(size_of(features), kPointBlock)));
}

}  // namespace

void start_from_slides(Searcher& searcher) {
  constexpr double kWeak = 0.02;     // As in PlaneFit::constraints().
  constexpr double kLongest = 0.75;  // In radii.
  constexpr int kPeaks = 2;
  const Reading& reading = searcher.reading();
  const Samples& samples = searcher.samples();
  const Candidate winner = searcher.standing().winner;
  if (!reading.surface_evidence() || reading.model_in_scene() ||
      !(winner.evidence[Measure::constraint] < log_share(kWeak)))
    return;
  const PlaneFit fit = reading.surface().approach(winner.pose(), samples.whole()).second;
  const double step = samples.whole().spacing();
  const int steps = static_cast<int>(kLongest * samples.spread().radius() / step);
  std::vector<Start> starts;
  for (const Direction& slide : fit.weakest(std::max(1, winner.evidence.free_directions()))) {
    const SurfelColumns features = features_of(samples, winner.pose(), slide);
    const SurfaceDescent descent(features, samples.spread(), reading.scene().whole(),
                                 samples.whole(), reading.scene().model());
    const auto pose_at = [&](int k) {
      return reading.scene().model().project(slide.moved(winner.pose(), (k - steps) * step),
                                             samples.spread().mean);
    };
    Eigen::ArrayXd agreeing(2 * steps + 1);
    for (int k = 0; k < size_of(agreeing); ++k)
      agreeing[k] = descent.agreement(pose_at(k), samples.whole(), features.size, 1);
    const double own = agreeing[steps];
    for (int peak = 0, k = 0; peak < kPeaks && agreeing.maxCoeff(&k) > own; ++peak) {
      starts.push_back({pose_at(k), Descent::surface});
      agreeing.segment(std::max(0, k - 2), std::min(k + 2, 2 * steps) - std::max(0, k - 2) + 1) = 0;
    }
  }
  searcher.descend_from(starts);
}

void start_from_half_turns(Searcher& searcher) {
  constexpr double kMostOff = 0.3;
  const Scene& scene = searcher.scene();
  const Samples& samples = searcher.samples();
  const Turning turning = scene.model().traits().turning;
  const Candidate winner = searcher.standing().winner;
  if (!winner.is_supported() || turning == Turning::none) return;
  // Surfaces are symmetric about the middle of their box, along their normals' principal axes.
  const bool is_surface = winner.explained_by == Descent::surface;
  Spread spread = scene.part().spread();
  if (is_surface) {
    spread.covariance.setZero();
    for (const Surfel& surfel : samples.coarse())
      spread.covariance += (surfel.normal * surfel.normal.transpose()).cast<double>();
  }
  const Matrix3 axes = spectrum3_of(spread.covariance).vectors;
  if (is_surface) {
    Eigen::AlignedBox3d box;
    for (const Surfel& surfel : samples.coarse())
      box.extend(axes.transpose() * surfel.point.cast<double>());
    spread.mean = axes * box.center();
  }
  std::vector<Start> starts;
  for (int k = 0; k < (turning == Turning::free ? 3 : 1); ++k) {
    const Matrix3 turn(
        Eigen::AngleAxisd(kPi, turning == Turning::free ? Vector3(axes.col(k)) : Vector3::UnitZ()));
    const Pose motion{turn, spread.mean - turn * spread.mean};
    if (lays_part_on_itself(scene, samples, motion, is_surface ? kMostOff : kStrays, 2))
      starts.push_back({winner.pose().after(motion), winner.explained_by});
  }
  searcher.descend_from(starts);
}

}  // namespace pcl_ia
