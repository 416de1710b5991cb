#include <pcl_ia_registration/refine/shape_evidence.h>

#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {
namespace {

/// How one shape's surfels meet the other shape. All are counts of surfels.
struct Contact {
  double agreeing = 0;
  /// The same under a much narrower tolerance.
  double snug = 0;
  /// Over the other surface but off it, or across it. At the true pose, surfaces coincide or end.
  double conflicting = 0;
  double intruding = 0;
  Eigen::VectorXd stiffness;
  /// The stiffness that the normals' errors alone would give any direction.
  double noise = 0;
};

Contact contact_of(const Shape& from, const Shape& onto, const MotionModel& model,
                   const Pose& pose) {
  // In spacings.
  constexpr double kOver = 1.3;
  constexpr double kOn = 0.6;
  constexpr double kSnug = 0.25;
  constexpr double kOff = 1;
  // Squared cosines between the normals.
  constexpr double kAlong = 0.8;
  constexpr double kAcross = 0.5;

  const Matrix3 turn = pose.linear.inverse().transpose();
  const double per_spacing = 1 / onto.surface.spacing();
  PlaneFit fit(model, pose, Vector3::Zero());
  Contact contact;
  for (const Surfel& surfel : from.surface.surfels()) {
    const Vector3 moved = pose(surfel.point);
    const int index = onto.surface.field().near(moved);
    if (index < 0) continue;
    const Surfel& other = onto.surface.surfels()[index];
    const Vector3 offset = (moved - other.point) * per_spacing;
    const double height = std::abs(offset.dot(other.normal));
    if (offset.squaredNorm() - square(height) > square(kOver) || height > NearestField::kReach)
      continue;
    const Vector3 normal = turn * surfel.normal;
    const double parallel = square(normal.dot(other.normal)) / normal.squaredNorm();
    if (height < kOn && parallel > kAlong) {
      const double weight = 1 - square(height / kOn);
      fit.add(moved, other.normal, 0, weight);
      contact.snug += 1 / (1 + square(height / kSnug));
      contact.noise += weight * (1 - parallel);
    } else if (surfel.smooth && other.smooth && (height > kOff || parallel < kAcross)) {
      ++contact.conflicting;
    }
  }
  contact.agreeing = fit.weight();
  contact.noise /= 4 * (fit.weight() + 1);  // Two normals, each off in two directions.
  contact.intruding = onto.free_space.intruders(from.surface.surfels(), pose);
  contact.stiffness = fit.stiffness();
  return contact;
}

}  // namespace

Evidence weigh_shapes(const Shape& source, const Shape& target, const MotionModel& model,
                      const Pose& pose) {
  // A point where the sensor saw nothing is much harder to excuse than one beside a surface.
  constexpr double kIntruderWeight = 4.0;
  // A direction is free if it is no stiffer than this plus a margin over the noise.
  constexpr double kFree = 0.002;
  constexpr double kNoiseMargin = 1.5;
  // Keeps the scores of poses with a free direction comparable.
  constexpr double kNoStiffness = 0.001;
  // The middle of a wide range of powers that rank rooms, objects and laser scans about equally
  // well.
  constexpr double kPurityPower = 3;
  constexpr double kSurfaceStiffnessPower = 0.5;
  constexpr double kCurveStiffnessPower = 0.25;

  const Contact forth = contact_of(source, target, model, pose);
  const Contact back = contact_of(target, source, model, pose.inverse());
  const double agreeing = forth.agreeing + back.agreeing;
  const double purity = agreeing / (1 + agreeing + forth.conflicting + back.conflicting +
                                    kIntruderWeight * (forth.intruding + back.intruding));
  const Eigen::ArrayXd stiffness = (forth.stiffness + back.stiffness).array().max(0) / 2;
  const double size =
      std::min(size_of(source.surface.surfels()), size_of(target.surface.surfels()));
  const bool planar = model.traits().planar;

  // The lesser of the two directions, so that a shrunken source gains nothing.
  Evidence evidence;
  evidence.share = std::min(forth.agreeing, back.agreeing) / size;
  evidence.score =
      std::min(forth.snug, back.snug) / size * std::pow(purity, kPurityPower) *
      std::pow(stiffness[0] + kNoStiffness, planar ? kCurveStiffnessPower : kSurfaceStiffnessPower);
  evidence.free_directions =
      static_cast<int>((stiffness < kFree + kNoiseMargin * (forth.noise + back.noise) / 2).count());

  // What wrong poses reach, as measured on real scans. Fewer surfels are luckier, and so are
  // scattered ones, which lie near some plane wherever they are.
  constexpr double kUsuallySmooth = 0.3;
  const double smooth_share =
      std::min(source.surface.smooth_share(), target.surface.smooth_share());
  const double chance =
      (planar ? 0.015 * std::sqrt(1000 / size) : 0.004 * std::sqrt(std::max(1.0, 5000 / size))) *
      std::max(1.0, kUsuallySmooth / (smooth_share + 0.01));

  // A corridor or a pipe fixes no pose, but one lying wholly on the other is still no accident.
  evidence.is_firm = evidence.share >= 0.6 && purity >= 0.9 && size >= kFewestSurfels;
  evidence.confidence =
      std::max(size >= kFewestSurfels ? evidence.score / chance : 0, evidence.is_firm ? 1.0 : 0.0);
  return evidence;
}

}  // namespace pcl_ia
