#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/refine/optimiser.h>

namespace pcl_ia {
namespace {

constexpr float kNoValue = std::numeric_limits<float>::quiet_NaN();

/// Enough blocks to be worth a thread's time.
constexpr int kBlocksATask = 8;

void advance(ResidualBlock& block, const Pose& step) {
  // The displacement itself is small, so floats hold it well.
  const Eigen::Matrix3f turn = (step.linear - Matrix3::Identity()).cast<float>();
  const Vector3f shift = step.shift.cast<float>();
  for (int k = 0; k < block.count; ++k) {
    const float x = block.point[0][k];
    const float y = block.point[1][k];
    const float z = block.point[2][k];
    for (int axis = 0; axis < 3; ++axis) {
      const float along = turn(axis, 0) * x + turn(axis, 1) * y + turn(axis, 2) * z + shift[axis];
      block.point[axis][k] += along;
      block.value[k] += block.gradient[axis][k] * along;
    }
  }
}

}  // namespace

void restrict_to(const Region& region, Estimate& estimate) {
  for (Term& term : estimate.terms) {
    for (ResidualBlock& block : term.residuals) {
      for (int k = 0; k < block.count; ++k) {
        if (!region(block.point_at(k), block.gradient_at(k))) block.value[k] = kNoValue;
      }
    }
  }
}

Optimiser::Optimiser(const Scene& scene, const Samples& samples, FitPlan plan, const Pose& start,
                     int most, Workers& workers)
    : scene_(scene),
      samples_(samples),
      plan_(std::move(plan)),
      workers_(workers),
      matcher_(scene, start, plan_, query_cloud(scene, plan_), most, workers) {}

void Optimiser::match(Estimate& estimate) const {
  // In spacings. The next point would stand for the same plane.
  constexpr double kLeastDrift = 0.15;
  if (plan_.keeps_matches && estimate.drift < kLeastDrift * matcher_.reference().spacing()) return;
  matcher_.match(estimate.placement, estimate.correspondences);
  estimate.drift = 0;
}

Estimate Optimiser::estimate_at(const Pose& pose) const {
  Estimate estimate{{pose}};
  match(estimate);
  measure(estimate);
  return estimate;
}

void Optimiser::measure(Estimate& estimate, const Region& region) const {
  estimate.terms.resize(plan_.colour ? 2 : 1);
  plan_.geometry->measure(estimate.correspondences, estimate.pose(), workers_,
                          estimate.terms[0].residuals);
  if (plan_.colour)
    plan_.colour->measure(estimate.correspondences, estimate.pose(), workers_,
                          estimate.terms[1].residuals);
  if (region) restrict_to(region, estimate);
  estimate_noise(estimate);
}

void Optimiser::estimate_noise(Estimate& estimate) const {
  // Colours are sampled no finer than the spacing. Exact geometry must not drown them in rounding.
  constexpr double kLeastBesideColour = 0.02;  // In spacings.
  constexpr double kLeastOfColour = 0.05;      // In contrasts.
  Term& geometry = estimate.terms.front();
  const double stated = plan_.stated_noise;
  const double measured =
      plan_.geometry->pairs_points()
          ? deviation_of_all(geometry.residuals, scene_.model().degrees_of_freedom())
          : deviation_of_inliers(geometry.residuals, plan_.outlier_density);
  const double least = std::max(
      scene_.exact_distance(), plan_.colour ? kLeastBesideColour * samples_.finish().spacing() : 0);
  geometry.noise = {std::max(stated > 0 ? stated : std::min(measured, plan_.most_noise), least),
                    plan_.outlier_density};
  if (!plan_.colour) return;
  Term& colour = estimate.terms.back();
  colour.noise = {std::max(deviation_of_inliers(colour.residuals, kManyOutliers), kLeastOfColour),
                  kManyOutliers};
}

Lanes Optimiser::weights_of(const Estimate& estimate, const Term& term,
                            const ResidualBlock& block) const {
  // The width stays above the pose's own uncertainty, or an exact floor would make outliers of
  // walls that are still a little off.
  constexpr double kDeviationAStep = 0.6;
  Lanes weights = Lanes::Ones();
  if (plan_.geometry->pairs_points()) return weights;
  Noise geometric = estimate.terms.front().noise;
  geometric.deviation = std::max(geometric.deviation, kDeviationAStep * estimate.uncertainty);
  const bool is_geometry = &term == &estimate.terms.front();
  const Noise& noise = is_geometry ? geometric : term.noise;
  noise.weigh(block, weights.data());
  return weights * static_cast<float>(
                       square(geometric.deviation /
                              std::max(noise.deviation, is_geometry ? plan_.geometry_slack : 0)));
}

PlaneFit Optimiser::linearise(const Estimate& estimate) const {
  const PlaneFit empty(scene_.model(), estimate.pose(), samples_.spread().mean);
  PlaneFit whole = empty;
  for (const Term& term : estimate.terms) {
    std::vector<PlaneFit> parts(term.residuals.size() / kBlocksATask + 1, empty);
    workers_.for_ranges(size_of(term.residuals), kBlocksATask, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) {
        const ResidualBlock& block = term.residuals[k];
        const Lanes weights = weights_of(estimate, term, block);
        parts[begin / kBlocksATask].add(
            {block.point, block.gradient, block.value, weights.data(), block.count});
      }
    });
    for (const PlaneFit& part : parts) whole.merge(part);
  }
  return whole;
}

std::vector<PlaneFit> Optimiser::linearise_by_patch(const Estimate& estimate, double side) const {
  const PlaneFit empty(scene_.model(), estimate.pose(), samples_.spread().mean);
  KeyTable numbers(kPointBlock);
  std::vector<PlaneFit> patches;
  for (const Term& term : estimate.terms) {
    for (const ResidualBlock& block : term.residuals) {
      const Lanes weights = weights_of(estimate, term, block);
      Eigen::Array<int, kPointBlock, 1> patch_of = decltype(patch_of)::Constant(-1);
      for (int k = 0; k < block.count; ++k) {
        if (weights[k] > 0)
          patch_of[k] = numbers.number_of(voxel_key(block.point_at(k).cast<double>(), 1 / side));
      }
      patches.resize(numbers.size(), empty);
      // A block's points are neighbours, so it meets few patches.
      for (int patch = 0; (patch = patch_of.maxCoeff()) >= 0;
           patch_of = (patch_of == patch).select(-1, patch_of)) {
        const Lanes own = (patch_of == patch).select(weights, 0);
        patches[patch].add({block.point, block.gradient, block.value, own.data(), block.count});
      }
    }
  }
  return patches;
}

Placement Optimiser::next(const Estimate& estimate, const Directions& held) const {
  constexpr double kDamping = 1e-5;
  if (plan_.geometry->pairs_points()) return matcher_.fit(estimate.correspondences);
  return {linearise(estimate).step(kDamping, held)};
}

bool Optimiser::move(Estimate& estimate, const Placement& placement) const {
  if (!placement.pose.is_finite() || scene_.broken_limit(placement.pose) != nullptr) return false;
  estimate.uncertainty = samples_.spread().distance(estimate.pose(), placement.pose);
  estimate.drift += estimate.uncertainty;
  matcher_.move(estimate.correspondences, estimate.placement, placement);
  const Pose step = estimate.pose().step_to(placement.pose);
  for (Term& term : estimate.terms) {
    workers_.for_ranges(size_of(term.residuals), kBlocksATask, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) advance(term.residuals[k], step);
    });
  }
  estimate.placement = placement;
  return true;
}

bool Optimiser::is_settled(const Estimate& estimate) const {
  constexpr double kSettled = 0.07;  // In standard deviations of the noise.
  constexpr double kRounding = 1e-12;
  return estimate.uncertainty <=
         (plan_.geometry->pairs_points() ? 0 : kSettled * estimate.noise()) + kRounding;
}

Estimate Optimiser::descend(const Pose& start, double uncertainty, const Directions& held,
                            int most_steps, const Region& region) const {
  Estimate estimate{{start}, uncertainty};
  for (int step = 0; step < most_steps; ++step) {
    match(estimate);
    measure(estimate, region);
    if (size_of(estimate.correspondences) < matcher_.minimal_matches() ||
        !move(estimate, next(estimate, held)) || is_settled(estimate)) {
      break;
    }
  }
  estimate_noise(estimate);
  return estimate;
}

}  // namespace pcl_ia
