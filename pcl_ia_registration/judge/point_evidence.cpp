#include <pcl_ia_registration/judge/measurements.h>

#include <pcl_ia_registration/judge/candidate.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {

void measure_consensus(const Scene& scene, const PointDescent& points, const Placement& placement,
                       bool beside_surfaces, Evidence& evidence) {
  const Consensus found = points.consensus_at(placement);
  const double size = size_of(points.queries().points());
  const auto set_coincidence = [&](double surprise, double log_poses_tried) {
    evidence[Measure::coincidence] = surprise / (surprise + log_poses_tried);
  };
  if (!scene.pairs()) {
    if (!(found.surprise > 0)) return;
    const double whole = scene.whole().size();
    set_coincidence(found.surprise_beyond_lattice, points.absorbed() * std::log(size * whole));
    evidence[Measure::matched_share] = log_share(size_of(found.inliers) / std::min(size, whole));
    return;
  }
  // Any few pairs may have given the pose, and any other the gate. A short list needs as wide a
  // margin as a long one.
  const double tried = scene.model().traits().minimal_matches * std::log(size) +
                       std::max(std::log(size), kFarBetter);
  evidence[Measure::likelihood_ratio] = 2 * std::log(std::max(1.0, found.surprise / tried));
  if (beside_surfaces || !(found.surprise > 0)) return;
  set_coincidence(found.surprise, tried);
  // A large share of a short list is no evidence while chance explains it.
  if (found.surprise > tried)
    evidence[Measure::matched_share] = log_share(size_of(found.inliers) / size);
}

void measure_proximity(const Scene& scene, const Samples& samples, const Pose& pose,
                       Evidence& evidence) {
  // A shrunken part is held to its own finer spacing, so it gains nothing.
  const double cap =
      Tile::kReach * std::min(1.0, scene.scale_of(pose)) * samples.detail().spacing();
  const Cloud& whole = scene.whole();
  // A part that lies within the cap wherever it touches the whole is contained anywhere.
  if (samples.spread().radius() * scene.scale_of(pose) < cap) return;
  const auto energies_at = [&](const Points& points) {
    std::vector<int> nearest(points.size());
    for (int first = 0; first < size_of(points); first += kPointBlock) {
      whole.nearest_of_each(&points[first], std::min(kPointBlock, size_of(points) - first), cap,
                            &nearest[first]);
    }
    std::vector<double> energies(points.size(), 1);
    for (int k = 0; k < size_of(points); ++k) {
      if (nearest[k] >= 0)
        energies[k] = (whole.point(nearest[k]) - points[k]).squaredNorm() / square(cap);
    }
    return energies;
  };
  const std::vector<int> queries = spread_indices(size_of(samples.fine()), 2 * kPointBlock);
  Points moved;
  for (const int k : queries)
    moved.push_back(pose(Vector3(samples.fine()[k].point.cast<double>())));
  const std::vector<double> own = energies_at(moved);
  double energy = 0;
  double contrast = 0;
  Points displaced;
  for (int k = 0; k < size_of(queries); ++k) {
    energy += own[k] / size_of(queries);
    if (own[k] == 1) continue;
    contrast -= log_share(own[k]);
    displaced.push_back(moved[k] +
                        cap / 2 * unit_direction(queries[k], scene.model().dimensions()));
  }
  for (const double other : energies_at(displaced)) contrast += log_share(other);
  const int near = size_of(displaced);
  if (near == 0) return;
  evidence[Measure::proximity] = -log_share(energy);
  evidence[Measure::contrast] = contrast / (near + scene.model().degrees_of_freedom());
}

}  // namespace pcl_ia
