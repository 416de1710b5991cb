#include <pcl_ia_registration/judge/measurements.h>

#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {
namespace {

/// What the sensor's view says of the model, for the view that is kindest to it. `area` of the
/// model was seen, about `seen_side`.
void measure_view(const ModelInScene& setting, const SurfelColumns& model, const Pose& pose,
                  const Vector3& seen_side, double area, Evidence& evidence) {
  const Support* const table = setting.supports.empty() ? nullptr : setting.supports.data();
  std::optional<InFront> kindest;
  for (const View& view : setting.views) {
    // What lies behind the table was not seen over it.
    if (table != nullptr && table->height(view.viewpoint) * table->height(seen_side) < 0) continue;
    const InFront own = in_front_of(view, model, pose);
    if (!kindest || own.count < kindest->count) kindest = own;
  }
  if (!kindest) kindest = {0, in_front_of(setting.views.front(), model, pose).clear_of_edges};
  evidence[Measure::model_free_space] = log_share(kindest->count / area);
  evidence[Measure::deep_free_space] = log_share(kindest->clear_of_edges / area);
}

}  // namespace

int free_directions_of_part(const Scene& scene, const Samples& samples) {
  constexpr double kLeastConstraint = 0.01;
  PlaneFit whole(scene.model(), {}, samples.spread().mean);
  const SurfelColumns& surfels = samples.coarse_columns();
  samples.part().touch(surfels, surfels.size, {}, [&](const SurfelContacts& contacts) {
    whole.add({contacts.point, contacts.normal, contacts.smooth, contacts.smooth, contacts.count});
  });
  if (!(2 * whole.weight() > surfels.size)) return 0;
  const Eigen::VectorXd constraints = whole.constraints();
  return static_cast<int>(
      (constraints.head(constraints.size() - 1).array() < kLeastConstraint).count());
}

void measure_visibility(const Scene& scene, const Samples& samples, const ModelInScene& setting,
                        const Pose& pose, Evidence& evidence) {
  constexpr int kMostSurfels = 6000;
  constexpr double kOnModel = 1.2;  // In spacings.
  if (setting.objects == nullptr) return;
  const Surface objects =
      Cloud(*setting.objects, scene.whole().unit()).surface(samples.whole().spacing());
  const double spacing = std::max(samples.part().spacing(), objects.spacing());
  const auto [around, each] =
      objects.some_in(pose.image_of(widened(samples.box(), Tile::kReach * spacing)), kMostSurfels);

  // The scene's surfels on the model, and those that pass close by: its outline should end them.
  double on = 0;
  double beside = 0;
  PlaneFit agreeing(scene.model(), {}, samples.spread().mean);
  Vector3 seen = Vector3::Zero();
  samples.part().touch(
      SurfelColumns(around), size_of(around), pose.inverse(), [&](const SurfelContacts& contacts) {
        Lanes weights = Lanes::Zero();
        for (int k = 0; k < contacts.count; ++k) {
          if (contacts.is_far(k)) continue;
          const double off =
              std::max(square(contacts.height(k)), contacts.squared_distance(k) - square(spacing));
          const double closeness = 1 - off / square(kOnModel * spacing);
          const bool is_parallel = std::abs(contacts.alignment(k)) > kNormalsAgree ||
                                   contacts.smooth[k] * contacts.own_smooth[k] == 0;
          if (closeness > 0 && is_parallel) {
            on += closeness;
            weights[k] = static_cast<float>(closeness);
            seen += closeness * contacts.point_at(k).cast<double>();
          } else {
            ++beside;
          }
        }
        agreeing.add(
            {contacts.point, contacts.normal, weights.data(), weights.data(), contacts.count});
      });
  if (!(on > 0)) return;
  const double area = on * each * square(objects.spacing() / samples.part().spacing());
  evidence[Measure::visible_share] = log_share(area / size_of(samples.fine()));
  evidence[Measure::visible_count] = std::log1p(each * on);
  evidence[Measure::past_outline] = log_share(beside / on);
  evidence[Measure::constraint] = log_share(agreeing.constraints()[setting.free_directions]);
  measure_view(setting, samples.fine_columns(), pose, pose(Vector3(seen / on)), area, evidence);
}

}  // namespace pcl_ia
