#include <pcl_ia_registration/judge/shape_evidence.h>

#include <pcl_ia_registration/judge/relief.h>
#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {
namespace {

/// The score is share^a closeness^b stiffness^c purity^d. The purity is the agreeing surfels over
/// those plus the weighted counts of all that contradict. The figures are rounded from fits to
/// real scans; docs/method.md says how.
struct Weights {
  double share;
  double closeness;
  double stiffness;
  double purity;
  /// Over the other surface but off it. At the true pose, surfaces coincide or end.
  double hovering;
  double crossing;
  /// Agreeing, but seen from opposite sides.
  double opposed;
  /// Where the other sensor saw through, by between these many pixels. Nearer is the surface
  /// itself.
  double intruding;
  double nearest;
  double farthest;
  /// The odds are even at this score, for a sample of the usual size, and go as this power of it.
  double even_score;
  double odds_power;
  /// Among rivals, each unit of doubt lowers the log of the score by this much.
  double doubt;
};
constexpr Weights kSurfaceWeights{0.4, 1.2, 0.5, 1.7, 8, 0.5, 2, 3.5, 1, 8, 0.0142, 1.9, 0.13};
constexpr Weights kCurveWeights{1.2, 0, 0.17, 3.5, 0.8, 1, 0.2, 1, 2, kInfinity, 0.064, 3.5, 0};

const Weights& weights_for(const Scene& scene) {
  return scene.model().traits().planar ? kCurveWeights : kSurfaceWeights;
}

/// Scattered points lie near some plane wherever they are, unless a surfel averages many of them.
double luck_of_scatter(const Scene& scene, const Samples& samples) {
  constexpr double kMostOfASurface = 0.55;
  constexpr double kOddsOfAllSolid = 60;
  const double solid =
      std::min(scene.part().prepared().solid_share(), scene.whole().prepared().solid_share());
  return kOddsOfAllSolid * std::max(0.0, solid - kMostOfASurface) *
         static_cast<double>(samples.fine().size()) / scene.part().size();
}

/// The best of many wrong poses lays planes on planes, a corner at most, and intrudes here and
/// there. It also leaves much of the part over, which a machined part of a few faces does not.
double doubt_of_surfaces(double beyond_planes, double intruding_share, double agreeing_share) {
  constexpr double kEnough = 0.25;
  constexpr double kNone = 0.02;
  constexpr double kMuchLeftOver = 0.25;
  return std::min(1.0, (1 - agreeing_share) / kMuchLeftOver) *
         (2 * std::log((kEnough + kNone) / (std::min(beyond_planes, kEnough) + kNone)) +
          1.3 * std::log1p(3 * intruding_share));
}

/// A corner or a stretch of corridor fits in many places, but a long curve does not.
double doubt_of_curves(double agreeing) {
  constexpr double kEnough = 60;
  return 3 * std::log(std::max(kEnough / agreeing, 1.0));
}

using Lanes = Eigen::Array<float, kPointBlock, 1>;

/// For each contact, 1 or -1 by the side of its surfel that the eye is on; 0 at a grazing angle.
Lanes sides_seen(const Contacts& contacts, const Vector3& eye) {
  constexpr float kGrazing = 0.2F;  // A cosine.
  const Vector3f at = eye.cast<float>();
  Lanes sides = Lanes::Zero();
  for (int k = 0; k < contacts.count; ++k) {
    const float x = at.x() - contacts.point[0][k];
    const float y = at.y() - contacts.point[1][k];
    const float z = at.z() - contacts.point[2][k];
    const float along =
        x * contacts.normal[0][k] + y * contacts.normal[1][k] + z * contacts.normal[2][k];
    sides[k] = along * along > kGrazing * kGrazing * (x * x + y * y + z * z)
                   ? std::copysign(1.0F, along)
                   : 0;
  }
  return sides;
}

}  // namespace

/// How the part's surfels meet the whole. All are soft counts of surfels.
struct ShapeTest::Contact {
  PlaneFit agreeing;
  /// Those of them whose normals can both be trusted.
  PlaneFit smooth;
  /// The same under two narrower tolerances.
  double snug = 0;
  double tight = 0;
  double hovering = 0;
  double crossing = 0;
  /// By the part's view and the whole's.
  Eigen::Matrix2d opposed = Eigen::Matrix2d::Zero();
  /// The squared sines between the smooth ones' normals.
  double noise = 0;
  /// Every so many of those that agree.
  Surfels some{};
};

struct ShapeTest::Contradictions {
  double weight;
  /// How many surfels of that lie where a sensor saw through.
  double intruding;
};

ShapeTest::ShapeTest(const Scene& scene, const Samples& samples, Workers& workers)
    : scene_(scene), samples_(samples) {
  workers.for_each(2, [&](int k) {
    const Cloud& cloud = k == 0 ? scene.part() : scene.whole();
    views_[k] =
        views_of(cloud, k == 0 ? samples.part() : samples.whole(), scene.sensor_of(cloud), workers);
  });
}

ShapeTest::Contact ShapeTest::contact_at(const Pose& pose, double spacing) const {
  // In spacings, squared.
  constexpr float kOver = 1.3F * 1.3F;
  constexpr float kOff = 1;
  constexpr float kOn = 0.6F * 0.6F;
  constexpr float kSnug = 0.25F * 0.25F;
  constexpr float kTight = 0.1F * 0.1F;
  // Squared cosines between the normals.
  constexpr float kAlong = 0.8F;
  constexpr float kAcross = 0.5F;
  constexpr int kOneIn = 8;

  const auto per_area = static_cast<float>(1 / square(spacing));
  const auto over = static_cast<float>(kOver * square(samples_.whole().spacing()));
  const PlaneFit empty(scene_.model(), pose, samples_.spread().mean);
  Contact contact{empty, empty};
  const SurfelColumns& fine = samples_.fine_columns();
  samples_.whole().touch(fine, fine.size, pose, [&](const SurfelContacts& contacts) {
    Lanes weights = Lanes::Zero();
    Lanes smooth = weights;
    Lanes snug = weights;
    Lanes tight = weights;
    Lanes noise = weights;
    Lanes hovering = weights;
    Lanes crossing = weights;
    for (int k = 0; k < contacts.count; ++k) {
      const float rise = contacts.height(k) * contacts.height(k);
      const float is_over = contacts.squared_distance(k) - rise <= over ? 1 : 0;
      const float is_sure = is_over * contacts.smooth[k] * contacts.own_smooth[k];
      const float height = rise * per_area;
      const float parallel =
          contacts.alignment(k) * contacts.alignment(k) / contacts.squared_length(k);
      const float agrees = std::min(kOn - height, parallel - kAlong) > 0 ? is_over : 0;
      weights[k] = agrees * (1 - height * (1 / kOn));
      snug[k] = agrees * kSnug / (kSnug + height);
      tight[k] = agrees * kTight / (kTight + height);
      smooth[k] = weights[k] * is_sure;
      noise[k] = smooth[k] * (1 - parallel);
      hovering[k] = height > kOff ? is_sure : 0;
      crossing[k] = std::min(kOff - height, kAcross - parallel) > 0 ? is_sure : 0;
    }
    if (!(weights.sum() + hovering.sum() + crossing.sum() > 0)) return;
    contact.agreeing.add(
        {contacts.point, contacts.normal, weights.data(), weights.data(), contacts.count});
    contact.smooth.add(
        {contacts.point, contacts.normal, smooth.data(), smooth.data(), contacts.count});
    contact.snug += snug.sum();
    contact.tight += tight.sum();
    contact.noise += noise.sum();
    contact.hovering += hovering.sum();
    contact.crossing += crossing.sum();
    for (int k = 0; k < contacts.count; k += kOneIn) {
      if (weights[k] > 0)
        contact.some.push_back(
            {contacts.point_at(k),
             {contacts.normal[0][k], contacts.normal[1][k], contacts.normal[2][k]}});
    }
    std::array<Lanes, 2> sides;
    for (int j = 0; j < size_of(views_[1]); ++j) sides[j] = sides_seen(contacts, views_[1][j].eye);
    for (int i = 0; !views_[1].empty() && i < size_of(views_[0]); ++i) {
      const Lanes own = -weights * sides_seen(contacts, pose(views_[0][i].eye));
      for (int j = 0; j < size_of(views_[1]); ++j)
        contact.opposed(i, j) += (own * sides[j]).max(0).sum();
    }
  });
  return contact;
}

/// What the two sensors' views hold against a pose, for the pair of views that is kindest to it.
ShapeTest::Contradictions ShapeTest::contradictions(const Pose& pose,
                                                    const Contact& contact) const {
  constexpr int kCounted = 1200;
  const Weights& weights = weights_for(scene_);
  std::array<std::array<double, 2>, 2> intruders{};
  for (int j = 0; j < size_of(views_[1]); ++j)
    intruders[1][j] = seen_through(views_[1][j], samples_.fine_columns(), pose, weights.nearest,
                                   weights.farthest);
  if (!views_[0].empty()) {
    const auto [around, each] = samples_.whole().some_in(
        pose.image_of(widened(samples_.box(), 8 * samples_.part().spacing())), kCounted);
    const SurfelColumns columns(around);
    for (int i = 0; i < size_of(views_[0]); ++i) {
      intruders[0][i] = each * seen_through(views_[0][i], columns, pose.inverse(), weights.nearest,
                                            weights.farthest);
    }
  }
  Contradictions least{kInfinity, 0};
  for (int i = 0; i < std::max(1, size_of(views_[0])); ++i) {
    for (int j = 0; j < std::max(1, size_of(views_[1])); ++j) {
      const double intruding = intruders[0][i] + intruders[1][j];
      const double weight = weights.intruding * intruding + weights.opposed * contact.opposed(i, j);
      if (weight < least.weight) least = {weight, intruding};
    }
  }
  return least;
}

Evidence ShapeTest::weigh(const Pose& pose) const {
  // A direction is free if it is no stiffer than this plus a margin over the normals' noise.
  constexpr double kFree = 0.002;
  constexpr double kNoiseMargin = 1.5;
  // Keeps the scores of poses with a free direction comparable.
  constexpr double kNoStiffness = 0.001;
  constexpr double kClean = 0.7;
  const Weights& weights = weights_for(scene_);
  const MotionModel& model = scene_.model();
  // A shrunken part is held to its own finer spacing, and covers less, so it gains nothing.
  const double stretch =
      scene_.scale_of(pose) * samples_.part().spacing() / samples_.whole().spacing();
  const double shrink = model.traits().scales ? std::min(stretch, 1.0) : 1;
  const double size = samples_.fine_columns().size;
  const double covered = std::pow(shrink, model.dimensions() - 1);

  const Contact contact = contact_at(pose, shrink * samples_.whole().spacing());
  const double agreeing = contact.agreeing.weight();
  if (!(agreeing > 0)) return {};
  const Contradictions against = contradictions(pose, contact);
  const double purity = agreeing / (1 + agreeing + weights.hovering * contact.hovering +
                                    weights.crossing * contact.crossing + against.weight);
  const Eigen::ArrayXd stiffness = contact.agreeing.stiffness().array().max(0);
  const double noise = contact.noise / (4 * contact.smooth.weight() +
                                        1);  // Two normals, each off in two directions.

  Evidence evidence;
  evidence.share = agreeing * covered / size;
  evidence.is_clean = purity >= kClean && luck_of_scatter(scene_, samples_) < 1;
  // The rings of a scanner have no true normals, and would seem to fix a corridor.
  const PlaneFit& firm = 4 * contact.smooth.weight() > agreeing ? contact.smooth : contact.agreeing;
  evidence.free_directions =
      static_cast<int>((firm.stiffness().array() < kFree + kNoiseMargin * noise).count());
  evidence.doubt =
      model.traits().planar
          ? doubt_of_curves(agreeing)
          : doubt_of_surfaces(share_beyond_planes(contact.some, samples_.whole().spacing()),
                              against.intruding / agreeing, evidence.share);
  evidence.score = std::pow(contact.snug * covered / size, weights.share) *
                   std::pow((contact.tight + 1) / (contact.snug + 2), weights.closeness) *
                   std::pow(stiffness[0] + kNoStiffness, weights.stiffness) *
                   std::pow(purity, weights.purity);
  // Fewer surfels are luckier.
  constexpr double kSizePower = 1.2;
  evidence.odds = weights.odds_power * std::log(evidence.score / weights.even_score) +
                  kSizePower * std::log(std::min(1.0, covered * size / scene_.usual_sample())) -
                  luck_of_scatter(scene_, samples_);
  evidence.discount = std::exp(-weights.doubt * evidence.doubt);
  evidence.score *= evidence.discount;
  return evidence;
}

}  // namespace pcl_ia
