#include <pcl_ia_registration/refine/second_look.h>

#include <pcl_ia_registration/refine/comparison.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// Over a mesh's faces that have sides: how many more of the scan's points lie on one that looks
/// towards the sensor than away, as a share. 0 unless the scan has normals or a stated origin.
double share_facing_sensor(const Optimiser& optimiser, const Estimate& estimate) {
  constexpr int kEnough = 200;
  const Scene& scene = optimiser.scene();
  const Cloud* const sampled = meshed_cloud(scene);
  if (sampled == nullptr) return 0;
  const bool mesh_moves = sampled == &scene.part();
  const Cloud& scan = mesh_moves ? scene.whole() : scene.part();
  const Sensor& sensor = scene.sensor_of(scan);
  if (!sensor.origin && sensor.normals.size == 0) return 0;
  const TriangleTree& triangles = *scene.triangles_of(*sampled);
  const Pose onto_mesh = mesh_moves ? estimate.pose().inverse() : estimate.pose();
  const std::vector<int> some = spread_indices(size_of(estimate.correspondences), kEnough);
  double share = 0;
  for (const int k : some) {
    const std::size_t index =
        mesh_moves ? estimate.correspondences[k].whole : estimate.correspondences[k].part;
    const Vector3 point = scan.exact(index);
    const auto closest = triangles.closest(sampled->to_user(onto_mesh(point)), kInfinity);
    if (!closest || !triangles.is_oriented(closest->triangle)) continue;
    const Vector3 outwards =
        sensor.origin ? scan.to_working(*sensor.origin) - point : point_of(sensor.normals, index);
    const double facing = closest->normal.dot(onto_mesh.linear * outwards);
    share += (facing > 0 ? 1.0 : facing < 0 ? -1.0 : 0.0) / size_of(some);
  }
  return share;
}

}  // namespace

Points across_thin_walls(const Optimiser& optimiser, const Estimate& estimate) {
  constexpr int kTestedABlock = 12;
  constexpr double kLeastShare = 0.3;
  // The nearest of a cloud's noisy points lies a few deviations towards the query.
  constexpr double kLeastThickness = 6;  // In standard deviations of the noise.
  const Scene& scene = optimiser.scene();
  const Cloud& reference = optimiser.matcher().reference();
  const Pose onto = &reference == &scene.part() ? estimate.pose().inverse() : Pose();
  const bool is_mesh = scene.triangles_of(reference) != nullptr;
  // From further off, a cloud's nearest point is merely its noisiest.
  const double reach = optimiser.plan().gate / (is_mesh ? 1 : 2);
  const double rough = is_mesh ? 0 : std::max(reference.roughness(), estimate.noise());
  // Two points of one face lie beside each other, and so nearly in its plane.
  const double least_sine = rough > 0 ? 0.7 : 0.35;
  int count = 0;
  std::vector<double> thicknesses;
  Matrix3 normals = Matrix3::Zero();
  for (const ResidualBlock& block : estimate.terms.front().residuals) {
    for (const int k : spread_indices(block.count, kTestedABlock)) {
      const Vector3 point = onto(Vector3(block.point_at(k).cast<double>()));
      const Vector3 normal = block.gradient_at(k).cast<double>();
      const Vector3 turned = (onto.linear * normal).normalized();
      const int above = reference.nearest(point + reach * turned);
      const int below = reference.nearest(point - reach * turned);
      ++count;
      if (above < 0 || below < 0) continue;
      const Vector3 between = reference.point(above) - reference.point(below);
      const double thickness = between.dot(turned);
      if (thickness > std::max(kLeastThickness * rough, least_sine * between.norm())) {
        thicknesses.push_back(thickness);
        normals += normal * normal.transpose();
      }
    }
  }
  if (thicknesses.empty()) return {};
  const auto ways = spectrum3_of(normals);
  if (is_mesh) {
    // A building's walls and its floors may each be on the wrong face.
    Points across;
    for (int k = 2; k >= 0 && ways.values[k] > kLeastShare / 2 * count; --k)
      across.emplace_back(ways.vectors.col(k));
    return across;
  }
  // A wall is about equally thick all over, and clutter is not.
  const double usual = median_of(thicknesses);
  const auto alike = std::count_if(thicknesses.begin(), thicknesses.end(), [&](double thickness) {
    return std::abs(thickness - usual) < usual / 4;
  });
  if (static_cast<double>(alike) <= kLeastShare * count) return {};
  return {ways.vectors.col(2)};
}

FaceFit fit_likelier_face(const Optimiser& optimiser, const Pose& start, const Vector3& across,
                          const Directions& held) {
  constexpr int kMostSteps = 20;
  // For each point on a face that looks at the sensor. It is small, as normals may be wrong.
  constexpr double kLogOddsOfFacing = 0.1;
  const double reach = optimiser.matcher().gate() / 3;
  const std::array<double, 3> shifts{0, -reach, reach};
  std::array<Estimate, 3> ends;
  std::array<double, 3> priors{};
  optimiser.workers().for_each(3, [&](int k) {
    ends[k] = optimiser.descend({start.linear, start.shift + shifts[k] * across},
                                std::abs(shifts[k]), held, kMostSteps);
    priors[k] = kLogOddsOfFacing * size_of(ends[k].correspondences) *
                share_facing_sensor(optimiser, ends[k]);
  });
  const auto lead_of = [&](int one, int other) {
    // Nothing is built exactly as drawn. A floor alone fits the underside of its slab more exactly
    // than floor and ceiling fit their own faces.
    Comparison lead = compare(ends[one], ends[other], Counting::all, Under::greater_noise);
    const double prior = priors[one] - priors[other];
    lead.gain += prior;
    if (lead.gain > 0 && prior > kLogOddsOfFacing * size_of(ends[one].correspondences))
      lead.is_significant = true;
    return lead;
  };
  int best = 0;
  for (int k = 1; k < 3; ++k) {
    if (optimiser.scene().broken_limit(ends[k].pose()) == nullptr && lead_of(k, best).gain > 0)
      best = k;
  }
  FaceFit fit{ends[best].pose()};
  for (int k = 0; k < 3; ++k) {
    constexpr double kApart = 4;  // In standard deviations of the noise.
    const Vector3& middle = optimiser.spread().mean;
    const double apart = std::abs(across.dot(ends[k].pose()(middle) - fit.pose(middle)));
    fit.is_tied =
        fit.is_tied || (apart > kApart * ends[best].noise() && !lead_of(best, k).is_significant);
  }
  return fit;
}

}  // namespace pcl_ia
