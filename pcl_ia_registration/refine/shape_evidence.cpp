#include <pcl_ia_registration/refine/shape_evidence.h>

#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/support/tune.h>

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
};

Contact contact_of(const Shape& from, const Shape& onto, const MotionModel& model, const Pose& pose) {
  // In spacings.
  const double kOver = TUNE(SIDE, 1.3);
  const double kOn = TUNE(TOL, 0.6);
  const double kSnug = TUNE(SNUG, 0.25);
  constexpr double kOff = 1;
  // Squared cosines between the normals.
  const double kAlong = TUNE(PAR, 0.8);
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
    if (offset.squaredNorm() - square(height) > square(kOver) || height > NearestField::kReach) continue;
    const Vector3 normal = turn * surfel.normal;
    const double parallel = square(normal.dot(other.normal)) / normal.squaredNorm();
    if (height < kOn && parallel > kAlong) {
      fit.add(moved, other.normal, 0, 1 - square(height / kOn));
      contact.snug += 1 / (1 + square(height / kSnug));
    } else if (surfel.smooth && other.smooth && (height > kOff || parallel < kAcross)) {
      ++contact.conflicting;
    }
  }
  contact.agreeing = fit.weight();
  contact.intruding = onto.free_space.intruders(from.surface.surfels(), pose);
  contact.stiffness = fit.stiffness();
  return contact;
}

}  // namespace

Evidence weigh_shapes(const Shape& source, const Shape& target, const MotionModel& model, const Pose& pose) {
  // A point where the sensor saw nothing is much harder to excuse than one beside a surface.
  const double kIntruderWeight = TUNE(INTR, 4.0);
  // The stiffness that noise in the normals alone gives, and that below which a direction is free.
  constexpr double kNoStiffness = 0.001;
  const double kFree = TUNE(FREE, 0.004);

  const Contact forth = contact_of(source, target, model, pose);
  const Contact back = contact_of(target, source, model, pose.inverse());
  const double agreeing = forth.agreeing + back.agreeing;
  const double purity = agreeing / (1 + agreeing + forth.conflicting + back.conflicting +
                                    kIntruderWeight * (forth.intruding + back.intruding));
  const Eigen::ArrayXd stiffness = (forth.stiffness + back.stiffness).array().max(0) / 2;
  const double size = std::min(size_of(source.surface.surfels()), size_of(target.surface.surfels()));
  const bool planar = model.traits().planar;

  // The lesser of the two directions, so that a shrunken source gains nothing.
  Evidence evidence;
  evidence.share = std::min(forth.agreeing, back.agreeing) / size;
  evidence.score = std::min(forth.snug, back.snug) / size * std::pow(purity, TUNE(PURE, 3.0)) *
                   std::pow(stiffness[0] + kNoStiffness, planar ? TUNE(SP2, 0.25) : TUNE(SP3, 0.5));
  evidence.free_directions = static_cast<int>((stiffness < kFree).count());

  // What wrong poses reach, as measured on real scans. Fewer surfels are luckier.
  const double chance = planar ? TUNE(BAR2, 0.015) * std::sqrt(1000 / size) : TUNE(BAR3, 0.005) * std::sqrt(std::max(1.0, 5000 / size));
  // A corridor or a pipe fixes no pose, but one lying wholly on the other is still no accident.
  constexpr double kFewestSurfels = 30;
  evidence.is_firm = evidence.share >= TUNE(PLAIN, 0.6) && purity >= 0.9 && size >= kFewestSurfels;
  evidence.confidence = std::max(size >= kFewestSurfels ? evidence.score / chance : 0, evidence.is_firm ? 1.0 : 0.0);
  return evidence;
}

}  // namespace pcl_ia
