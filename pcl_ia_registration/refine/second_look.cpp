#include <pcl_ia_registration/refine/second_look.h>

#include <pcl_ia_registration/refine/comparison.h>

namespace pcl_ia {
namespace {

/// Nearest points pull only slowly along a surface, and a few of them can do that creeping.
constexpr int kFewQueries = 1500;
constexpr int kRoughSteps = 20;
/// Enough to see a small feature.
constexpr int kRivalQueries = 6000;
/// In usual gates. A floor holds a pose only if matches reach from one of a lidar's rings to the
/// next.
constexpr double kRivalGate = 3;
constexpr double kSlidingGate = 6;

/// More points average out what is independent from one to the next, but not an error that
/// neighbours share, such as a scanner's bias or a part's deviation from its drawing.
int useful_queries(const Estimate& estimate) {
  constexpr int kMostQueries = 1000000;
  constexpr int kPatch = 32;
  // The design effect is 1 for independent errors. At 2, shared ones are half of the variance.
  constexpr double kMostDesignEffect = 2;
  const Term& term = estimate.terms.front();
  double of_patches = 0;
  double of_points = 0;
  std::array<float, kPointBlock> weights{};
  for (const ResidualBlock& block : term.residuals) {
    term.noise.weigh(block, weights.data());
    for (int first = 0; first < block.count; first += kPatch) {
      Vector3f patch = Vector3f::Zero();
      for (int k = first; k < std::min(block.count, first + kPatch); ++k) {
        const Vector3f pull = weights[k] * block.value[k] * block.gradient_at(k);
        patch += pull;
        of_points += pull.squaredNorm();
      }
      of_patches += patch.squaredNorm();
    }
  }
  return of_patches < kMostDesignEffect * of_points ? kMostQueries : kUsualQueries;
}

class SecondLook {
 public:
  SecondLook(const Scene& scene, const Samples& samples, Approach& approach, Run& run)
      : scene_(scene),
        samples_(samples),
        start_(approach.placement.pose),
        run_(run),
        approach_(approach) {}

  void take() {
    // A compromise between two poses leaves more than the clouds' own roughness.
    constexpr double kLeastExcess = 1.3;
    const Optimiser rough = optimiser_on(kFewQueries, approach_.plan);
    const Estimate first = rough.descend(start_, samples_.detail().spacing() / 4, {}, kRoughSteps);
    pose() = first.pose();
    approach_.uncertainty = first.uncertainty;
    look_along_weak_directions();
    Estimate here = rough.estimate_at(pose());
    if (look_at_other_face(across_thin_walls(rough, here))) here = rough.estimate_at(pose());
    if ((here.noise() > kLeastExcess * scene_.noise() || scene_.stated_noise() > 0) &&
        !run_.stopped())
      look_for_changes();
    if (run_.was_cut()) return;
    if (approach_.plan.even_spacing > 0) weigh_by_points(rough);
    if (approach_.plan.even_spacing > 0) return;
    if (approach_.plan.geometry->is_exact() || !approach_.weak.empty() ||
        approach_.plan.most_noise < kInfinity) {
      const Estimate closer = optimiser_on(kUsualQueries, approach_.plan)
                                  .descend(pose(), 0, approach_.free, kRoughSteps);
      pose() = closer.pose();
      approach_.uncertainty = closer.uncertainty;
      approach_.queries = useful_queries(closer);
    }
  }

 private:
  Pose& pose() { return approach_.placement.pose; }

  Optimiser optimiser_on(int queries, const FitPlan& plan) const {
    return {scene_, samples_, plan, start_, queries, run_.workers()};
  }

  /// Rivals lie beyond the reach of the usual gate.
  FitPlan with_gate_times(double factor) const {
    FitPlan plan = approach_.plan;
    plan.gate *= factor;
    plan.outlier_density = kManyOutliers;
    return plan;
  }

  /// A few points would let the pose wander in the weak directions too.
  Directions held() const {
    Directions directions = approach_.free;
    for (const auto& [direction, share] : approach_.weak) directions.push_back(direction);
    return directions;
  }

  /// Dense points are near the sensor, and the most exact. So each point counts in the end, unless
  /// the dense ones pull the rest off its surface, as those of a passing vehicle do.
  void weigh_by_points(const Optimiser& by_area) {
    constexpr double kMostLossAMatch = 0.18;
    FitPlan plan = approach_.plan;
    plan.even_spacing = 0;
    const Estimate pulled = optimiser_on(kFewQueries, plan).descend(pose(), 0, held(), kRoughSteps);
    const auto loss = [&] {
      return compare(by_area.estimate_at(pose()), by_area.estimate_at(pulled.pose()), Counting::all)
          .gain;
    };
    if (samples_.spread().distance(pose(), pulled.pose()) > pulled.noise() / 2 &&
        loss() > kMostLossAMatch * size_of(pulled.correspondences)) {
      approach_.queries = 2 * kFewQueries;
      return;
    }
    approach_.plan = std::move(plan);
    pose() = pulled.pose();
  }

  void look_along_weak_directions() {
    const int count = approach_.plan.weak_directions;
    if (count == 0) return;
    if (!approach_.plan.geometry->is_exact()) {
      approach_.plan.geometry =
          with_outline(samples_.has_normals() && !samples_.is_sparse()
                           ? agreeing_plane_residual(samples_.finish(), samples_.part())
                           : plane_residual(samples_),
                       scene_, approach_.plan.silhouette);
    }
    FitPlan plan = with_gate_times(kSlidingGate);
    plan.even_spacing = 0;  // It would favour sparse features, whose normals are the least sure.
    const Optimiser many = optimiser_on(kRivalQueries, plan);
    const Directions doubtful = many.linearise(many.estimate_at(pose())).weakest(count);
    WeakFit fit = fit_weak_directions(many, pose(), doubtful);
    pose() = fit.pose;
    approach_.uncertainty = 0;
    approach_.free_directions = doubtful.empty() ? count : size_of(fit.free);
    approach_.free = std::move(fit.free);
    approach_.weak = std::move(fit.weak);
  }

  void look_for_changes() {
    FitPlan plan = with_gate_times(kRivalGate);
    plan.stated_noise = 0;  // A compromise shows in the noise that is measured.
    const Optimiser wide = optimiser_on(kFewQueries, plan);
    const std::optional<PartialFit> part = fit_unchanged_part(wide, pose(), held());
    if (!part) return;
    pose() = part->pose;
    approach_.uncertainty = 0;
    approach_.plan.most_noise = part->noise;
    approach_.plan.outlier_density = kManyOutliers;
  }

  /// Returns whether the pose may have moved.
  bool look_at_other_face(const Points& ways) {
    // Until both faces have been fitted, either may be the right one.
    approach_.is_tied = !ways.empty() && run_.stopped();
    if (ways.empty() || approach_.is_tied) return false;
    FitPlan plan = with_gate_times(kRivalGate);
    plan.most_noise = kInfinity;
    const Optimiser wide = optimiser_on(kRivalQueries / 2, plan);
    for (const Vector3& across : ways) {
      const FaceFit fit = fit_likelier_face(wide, pose(), across, approach_.free);
      pose() = fit.pose;
      approach_.is_tied = approach_.is_tied || fit.is_tied;
    }
    return true;
  }

  const Scene& scene_;
  const Samples& samples_;
  Pose start_;
  Run& run_;
  Approach& approach_;
};

}  // namespace

void take_second_look(const Scene& scene, const Samples& samples, Approach& approach, Run& run) {
  SecondLook(scene, samples, approach, run).take();
}

}  // namespace pcl_ia
