#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/starts/triage.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

void search_symmetries(Searcher& searcher, const std::vector<Pose>& alike) {
  constexpr int kMostPoses = 96;
  constexpr double kLeastAngle = 0.05;
  constexpr double kSameAxis = 0.99;  // A cosine.
  const Scene& scene = searcher.scene();
  if (scene.model().traits().distorts) return;
  const Pose& first = alike.front();
  const Spread& spread = searcher.samples().spread();
  std::vector<Pose> rough;
  Points axes;
  for (const Pose& other : alike) {
    const Pose symmetry = first.step_to(other);
    const Eigen::AngleAxisd turn(nearest_rotation(symmetry.linear));
    if (turn.angle() < kLeastAngle) continue;
    for (const Pose& pose : alike) rough.push_back(symmetry.after(pose));
    const Vector3& axis = turn.axis();
    const auto is_same = [&](const Vector3& known) {
      return std::abs(known.dot(axis)) > kSameAxis;
    };
    if (std::any_of(axes.begin(), axes.end(), is_same)) continue;
    axes.push_back(axis);
    // The point of the axis that is nearest to the origin.
    const Vector3 across = symmetry.shift - axis * axis.dot(symmetry.shift);
    const Vector3 centre = (across + axis.cross(across) / std::tan(turn.angle() / 2)) / 2;
    const int steps = static_cast<int>(4 * kPi * spread.radius() /
                                       searcher.reading().resolution(Descent::surface));
    for (int step = 1; step < steps; ++step) {
      const Matrix3 rotation(Eigen::AngleAxisd(2 * kPi * step / steps, axis));
      rough.push_back(Pose{rotation, centre - rotation * centre}.after(first));
    }
  }
  for (Pose& pose : rough) pose = scene.model().project(pose, spread.mean);
  Triage(searcher, Origin::search).follow_best(rough, kMostPoses);
}

}  // namespace pcl_ia
