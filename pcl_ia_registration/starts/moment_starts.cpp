#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

std::vector<Pose> moment_starts(const MotionModel& model, const Spread& source,
                                const Spread& target) {
  constexpr double kThinnest = 1e-4;  // Of the total variance; keeps flat sets invertible.
  constexpr int kYawSteps = 12;
  const auto axes_of = [](const Spread& spread) {
    Spectrum3 axes = spectrum3_of(spread.covariance);
    axes.values = axes.values.cwiseMax(kThinnest * spread.covariance.trace()).cwiseSqrt();
    if (axes.vectors.determinant() < 0) axes.vectors.col(0) *= -1;
    return axes;
  };
  const Spectrum3 from = axes_of(source);
  const Spectrum3 onto = axes_of(target);

  // Any rotation between the whitened sets matches the covariances.
  std::vector<Matrix3> turns;
  if (model.traits().turning == Turning::free) {
    for (const Vector3& signs :
         {Vector3(1, 1, 1), Vector3(1, -1, -1), Vector3(-1, 1, -1), Vector3(-1, -1, 1)}) {
      turns.emplace_back(onto.vectors * signs.asDiagonal() * from.vectors.transpose());
    }
  } else {
    const int steps = model.traits().turning == Turning::none ? 1 : kYawSteps;
    for (int k = 0; k < steps; ++k)
      turns.emplace_back(Eigen::AngleAxisd(2 * kPi * k / steps, Vector3::UnitZ()));
  }
  const Matrix3 whiten =
      from.vectors * from.values.cwiseInverse().asDiagonal() * from.vectors.transpose();
  const Matrix3 colour = onto.vectors * onto.values.asDiagonal() * onto.vectors.transpose();
  std::vector<Pose> poses;
  for (const Matrix3& turn : turns) {
    const Matrix3 linear = colour * turn * whiten;
    const Pose pose{linear, target.mean - linear * source.mean};
    if (pose.is_finite()) poses.push_back(model.project(pose, source.mean));
  }
  return poses;
}

}  // namespace

void start_from_moments(Searcher& searcher, Descent descent) {
  constexpr int kEnough = 2000;
  constexpr double kMostUnequal = 6;
  const Scene& scene = searcher.scene();
  if (searcher.samples().is_sparse() || scene.size_ratio() > kMostUnequal) return;
  const Spread part(scene.part().some(kEnough).points);
  std::vector<Start> starts;
  for (const Pose& pose :
       moment_starts(scene.model(), part, Spread(scene.whole().some(kEnough).points)))
    starts.push_back({pose, descent, Origin::search, part.radius() / 2});
  searcher.descend_from(starts);
}

}  // namespace pcl_ia
