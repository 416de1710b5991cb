#include <pcl_ia_registration/refine/shape_evidence.h>

#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/tune.h>

namespace pcl_ia {
thread_local std::vector<double> g_features;
namespace {

struct Contact {
  double agreement = 0;
  double conflict = 0;
  double firm = 0;
  Eigen::VectorXd stiffness;
};

Contact contact_of(const Surface& from, const Surface& onto, const MotionModel& model, const Pose& pose) {
  const Matrix3 turn = pose.linear.inverse().transpose();
  const double per_spacing = 1 / onto.spacing();
  PlaneFit fit(model, pose, Vector3::Zero());
  Contact contact;
  double hist[6][3] = {};
  Matrix3 normals = Matrix3::Zero();
  for (const Surfel& surfel : from.surfels()) {
    const Vector3 moved = pose(surfel.point);
    const int index = onto.field().near(moved);
    if (index < 0) continue;
    const Surfel& other = onto.surfels()[index];
    const Vector3 offset = (moved - other.point) * per_spacing;
    const double height = std::abs(offset.dot(other.normal));
    if (offset.squaredNorm() - square(height) > square(TUNE(SIDE, 1.3)) || height > NearestField::kReach) continue;
    const Vector3 normal = turn * surfel.normal;
    const double parallel = square(normal.dot(other.normal)) / normal.squaredNorm();
    hist[height < .15 ? 0 : height < .3 ? 1 : height < .6 ? 2 : height < 1 ? 3 : height < 2 ? 4 : 5][!(surfel.smooth && other.smooth) ? 2 : parallel > 0.8 ? 0 : 1]++;
    const double tol = TUNE(TOL, 0.6);
    if (height < tol && parallel > TUNE(PAR, 0.8)) {
      const double weight = 1 - square(height / tol);
      fit.add(moved, other.normal, 0, weight);
      normals += weight * other.normal * other.normal.transpose();
    } else if (surfel.smooth && other.smooth && (height > 1 || parallel < 0.5)) {
      ++contact.conflict;
    }
  }
  contact.agreement = fit.weight();
  contact.stiffness = fit.stiffness();
  g_features.insert(g_features.end(), {double(from.surfels().size()), contact.agreement, contact.conflict});
  for (int k = 0; k < 6; ++k) g_features.push_back(k < contact.stiffness.size() ? contact.stiffness[k] : 0);
  for (double v : spectrum3_of(normals).values) g_features.push_back(v);
  for (auto& h : hist) for (double v : h) g_features.push_back(v);
  return contact;
}

}  // namespace

Evidence weigh_shapes(const Surface& source, const Surface& target, const MotionModel& model,
                      const Pose& pose) {
  g_features.clear();
  const Contact forth = contact_of(source, target, model, pose);
  const Contact back = contact_of(target, source, model, pose.inverse());
  const double agreement = std::min(forth.agreement, back.agreement);
  const double purity = (forth.agreement + back.agreement) / (forth.agreement + back.agreement + forth.conflict + back.conflict + 1);
  Evidence evidence;
  evidence.share = agreement / std::min(size_of(source.surfels()), size_of(target.surfels()));
  evidence.score = evidence.share * std::sqrt(std::max(forth.stiffness[0], 0.0) + 0.002) * std::pow(purity, 4);
  evidence.confidence = evidence.score / 0.015;
  evidence.free_directions = static_cast<int>((forth.stiffness.array() < 0.004).count());
  return evidence;
}

}  // namespace pcl_ia
