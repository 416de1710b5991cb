#include <pcl_ia_registration/judge/surface_evidence.h>

#include <pcl_ia_registration/points/relief.h>
#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {

/// How the part's surfels meet the whole. All are soft counts of surfels.
struct SurfaceEvidence::Contact {
  PlaneFit agreeing;
  /// Those of them whose normals can both be trusted, and the squared sines between these.
  PlaneFit smooth;
  double squared_sines = 0;
  double inliers = 0;
  double offset = 0;
  double crossing = 0;
  double mismatched = 0;
  /// By the part's view and the whole's.
  Eigen::Matrix2d back_facing = Eigen::Matrix2d::Zero();
  /// Every so many of those that agree.
  Surfels some{};
};

SurfaceEvidence::SurfaceEvidence(const Scene& scene, const Samples& samples, Workers& workers)
    : scene_(scene), samples_(samples) {
  workers.for_each(2, [&](int k) {
    const Cloud& cloud = k == 0 ? scene.part() : scene.whole();
    views_[k] = views_of(cloud, k == 0 ? samples.part() : samples.whole(), scene.sensor_of(cloud),
                         workers, k == 0 ? nullptr : &samples.overview());
  });
  // A shape of unknown size in a whole that no sensor saw is a drawing, and what lies within its
  // outline is no fault.
  if (scene.is_planar() && scene.model().traits().scales && views_[1].empty() &&
      !views_[0].empty() && !views_[0][0].is_known)
    views_[0].clear();
  // Checked against the whole's view alone, a part would gain by hiding behind the surface.
  if (samples.is_lopsided()) return;
  const auto keep_few = [&](int k, const Surfels& all) {
    few_[k] = SurfelColumns(pick(all, spread_indices(size_of(all), kPointBlock)));
    shares_[k] =
        static_cast<double>(all.size()) / size_of(samples.fine()) / std::max(1, few_[k].size);
  };
  if (!views_[1].empty()) keep_few(0, samples.fine());
  if (!views_[0].empty()) keep_few(1, samples.whole().all(workers));
}

SurfaceEvidence::Contact SurfaceEvidence::contact_at(const Pose& pose, double spacing) const {
  // In spacings, squared: how far a surfel reaches along its plane, and two tolerances across it.
  constexpr float kExtent = 1.3F * 1.3F;
  constexpr float kAgreeing = 0.6F * 0.6F;
  constexpr float kClose = 0.1F * 0.1F;
  // A squared cosine. It is stricter than kNormalsAgree, and the curves are fitted to it.
  constexpr float kParallel = 0.8F;
  // Three planes hold nearly any handful of surfels, so those of a small part are all kept.
  constexpr int kForRelief = 500;

  const auto per_area = static_cast<float>(1 / square(spacing));
  const auto extent = static_cast<float>(kExtent * square(samples_.whole().spacing()));
  // A descent on the samples is no more exact than the close tolerance.
  const float noise = kClose + static_cast<float>(square(2 * scene_.noise())) * per_area;
  const PlaneFit empty(scene_.model(), pose, samples_.spread().mean);
  Contact contact{empty, empty};
  const SurfelColumns& fine = samples_.fine_columns();
  const int stride = std::clamp(fine.size / kForRelief, 1, 8);
  samples_.whole().touch(fine, fine.size, pose, [&](const SurfelContacts& contacts) {
    Lanes weights = Lanes::Zero();
    Lanes smooth = weights;
    Lanes inliers = weights;
    Lanes sines = weights;
    Lanes offset = weights;
    Lanes crossing = weights;
    Lanes mismatched = weights;
    for (int k = 0; k < contacts.count; ++k) {
      const float rise = contacts.height(k) * contacts.height(k);
      const float is_over = contacts.squared_distance(k) - rise <= extent ? 1 : 0;
      const float is_sure = is_over * contacts.smooth[k] * contacts.own_smooth[k];
      const float height = rise * per_area;
      const float parallel =
          contacts.alignment(k) * contacts.alignment(k) / contacts.squared_length(k);
      const float agrees = std::min(kAgreeing - height, parallel - kParallel) > 0 ? is_over : 0;
      weights[k] = agrees * (1 - height * (1 / kAgreeing));
      mismatched[k] =
          height < 1 ? is_over * std::abs(contacts.smooth[k] - contacts.own_smooth[k]) : 0;
      inliers[k] = agrees * noise / (noise + height);
      smooth[k] = weights[k] * is_sure;
      sines[k] = smooth[k] * (1 - parallel);
      offset[k] = height > 1 ? is_sure : 0;
      crossing[k] = std::min(1 - height, 1 - 2 * parallel) > 0 ? is_sure : 0;
    }
    if (!(weights.sum() + offset.sum() + crossing.sum() > 0)) return;
    contact.agreeing.add(
        {contacts.point, contacts.normal, weights.data(), weights.data(), contacts.count});
    contact.smooth.add(
        {contacts.point, contacts.normal, smooth.data(), smooth.data(), contacts.count});
    contact.inliers += inliers.sum();
    contact.squared_sines += sines.sum();
    contact.offset += offset.sum();
    contact.crossing += crossing.sum();
    contact.mismatched += mismatched.sum();
    for (int k = 0; k < contacts.count; k += stride) {
      if (weights[k] > 0) contact.some.push_back({contacts.point_at(k), contacts.normal_at(k)});
    }
    std::array<Lanes, 2> sides;
    for (int j = 0; j < size_of(views_[1]); ++j)
      sides[j] = sides_seen(contacts, views_[1][j].viewpoint);
    for (int i = 0; !views_[1].empty() && i < size_of(views_[0]); ++i) {
      const Lanes own = -weights * sides_seen(contacts, pose(views_[0][i].viewpoint));
      for (int j = 0; j < size_of(views_[1]); ++j)
        contact.back_facing(i, j) += (own * sides[j]).max(0).sum();
    }
  });
  return contact;
}

/// What the sensors' views hold against a pose, for the pair of views that is kindest to it.
void SurfaceEvidence::measure_views(const Pose& pose, const Contact& contact,
                                    Evidence& evidence) const {
  constexpr int kMostSurfels = 1200;
  constexpr double kAround = 8;  // In spacings: how far about the part the whole's surfels count.
  if (views_[0].empty() && views_[1].empty()) return;
  std::array<std::array<double, 2>, 2> violations{};
  for (int j = 0; j < size_of(views_[1]); ++j)
    violations[1][j] = seen_through(views_[1][j], samples_.fine_columns(), pose);
  if (!views_[0].empty()) {
    const Box around = widened(samples_.box(), kAround * samples_.part().spacing());
    const auto [surfels, stride] = samples_.overview().some_in(pose.image_of(around), kMostSurfels);
    const double each = stride * square(samples_.overview().spacing() / samples_.whole().spacing());
    const SurfelColumns columns(surfels);
    for (int i = 0; i < size_of(views_[0]); ++i)
      violations[0][i] = each * seen_through(views_[0][i], columns, pose.inverse());
  }
  double least = kInfinity;
  for (int i = 0; i < std::max(1, size_of(views_[0])); ++i) {
    for (int j = 0; j < std::max(1, size_of(views_[1])); ++j) {
      const double violated = violations[0][i] + violations[1][j];
      if (violated + contact.back_facing(i, j) >= least) continue;
      least = violated + contact.back_facing(i, j);
      evidence[Measure::free_space] = log_share(violated / contact.agreeing.weight());
      if (!views_[0].empty() && !views_[1].empty())
        evidence[Measure::back_facing] =
            log_share(contact.back_facing(i, j) / contact.agreeing.weight());
    }
  }
}

std::optional<double> SurfaceEvidence::baseline_at(const Pose& pose) const {
  if (views_[0].empty() || views_[1].empty()) return std::nullopt;
  // Some place sees all of any sparse set.
  if (!scene_.is_dense() && !(views_[0][0].is_known && views_[1][0].is_known)) return std::nullopt;
  return (pose(views_[0][0].viewpoint) - views_[1][0].viewpoint).norm();
}

double SurfaceEvidence::free_space_at_a_glance(const Pose& pose) const {
  return shares_[0] * seen_through(views_[1], few_[0], pose) +
         shares_[1] * seen_through(views_[0], few_[1], pose.inverse());
}

void SurfaceEvidence::measure(const Pose& pose, Evidence& evidence) const {
  const MotionModel& model = scene_.model();
  // A shrunken part is held to its own finer spacing, and covers less, so it gains nothing.
  const double stretch =
      scene_.scale_of(pose) * samples_.part().spacing() / samples_.whole().spacing();
  const double shrink = model.traits().scales ? std::min(stretch, 1.0) : 1;
  const double covered = std::pow(shrink, model.dimensions() - 1);
  const double size = samples_.fine_columns().size;

  evidence[Measure::scatter] =
      std::min(scene_.part().prepared().solid_share(), scene_.whole().prepared().solid_share()) *
      size / scene_.part().size();
  // Most normals of such clouds are noise, unless the whole has enough points to average.
  if (2 * evidence[Measure::scatter] > 1 && !samples_.is_sparse()) return;

  const Contact contact = contact_at(pose, shrink * samples_.whole().spacing());
  const double agreeing = contact.agreeing.weight();
  if (!(agreeing > 0)) return;
  evidence[Measure::overlap] = log_share(agreeing * covered / size);
  evidence[Measure::overlap_count] = std::log1p(agreeing * covered);
  evidence[Measure::inlier_share] = log_share(contact.inliers / (agreeing + 1));
  evidence[Measure::constraint] = log_share(contact.agreeing.constraints()[0]);
  evidence[Measure::offset] = log_share(contact.offset / agreeing);
  evidence[Measure::crossing] = log_share(contact.crossing / agreeing);
  evidence[Measure::texture_mismatch] = log_share(contact.mismatched / agreeing);
  evidence[Measure::normal_error] =
      log_share((contact.squared_sines + 0.1) / (contact.smooth.weight() + 1));
  if (!model.traits().planar) {
    evidence[Measure::relief] =
        log_share(share_beyond_planes(contact.some, samples_.whole().spacing()));
  }
  measure_views(pose, contact, evidence);
  // The rings of a scanner have no true normals, and would seem to constrain a corridor.
  const PlaneFit& sure = 4 * contact.smooth.weight() > agreeing ? contact.smooth : contact.agreeing;
  // A sine is of two normals, each off in two directions.
  const int free = sure.free_directions(contact.squared_sines / (4 * contact.smooth.weight() + 1));
  // Laid on one another, rings agree in their false normals too. The final fit settles the doubt.
  constexpr double kDoubtfulConstraint = 0.0125;
  if (free > 0 || evidence[Measure::constraint] < log_share(kDoubtfulConstraint))
    evidence[Measure::freedom] = std::max(free, 1);
}

}  // namespace pcl_ia
