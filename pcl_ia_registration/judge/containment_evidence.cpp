#include <pcl_ia_registration/judge/containment_evidence.h>

namespace pcl_ia {

Evidence weigh_containment(const Scene& scene, const Samples& samples, const Pose& pose) {
  constexpr int kMostProbes = 2 * kPointBlock;
  // In spacings. A part on its whole has a twentieth of the capped energy, most of it from the gaps
  // between the whole's points, and one that only shares its floor and a wall has three times that.
  constexpr double kCap = 3.5;
  constexpr double kMostEnergy = 0.13;
  // Differences of less energy than this are noise.
  constexpr double kNoEnergy = 0.002;
  const double shrink = std::min(1.0, scene.scale_of(pose));
  const double cap = kCap * shrink * samples.detail().spacing();
  const Surfels& fine = samples.fine();
  const int stride = (size_of(fine) - 1) / kMostProbes + 1;
  double energy = 0;
  int inside = 0;
  int count = 0;
  for (int k = 0; k < size_of(fine); k += stride, ++count) {
    const Vector3 moved = pose(Vector3(fine[k].point.cast<double>()));
    const int nearest = scene.whole().nearest(moved, cap);
    energy += nearest < 0 ? 1 : (scene.whole().point(nearest) - moved).squaredNorm() / square(cap);
    inside += nearest < 0 ? 0 : 1;
  }
  energy /= count;
  Evidence evidence;
  evidence.score = 1 / (energy + kNoEnergy);
  evidence.share = static_cast<double>(inside) / count;
  // A few points fit closely somewhere by chance, so they must do better.
  constexpr double kLuckOfFew = 30;
  const int spare = std::max(1, count - scene.model().degrees_of_freedom());
  evidence.odds = std::log(kMostEnergy * evidence.score) - kLuckOfFew / (spare + 8);
  evidence.is_clean = energy <= kMostEnergy;
  return evidence;
}

}  // namespace pcl_ia
