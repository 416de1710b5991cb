#include <pcl_ia_registration/splitting/box_search.h>

#include <pcl_ia_registration/splitting/beam.h>
#include <algorithm>

namespace pcl_ia {
namespace {

constexpr int kMostProbes = 128;
constexpr double kFinestVoxel = 0.01;
constexpr double kMostVoxels = 1e6;

}  // namespace

BoxSearch::Direction::Direction(const Cloud& from, const Cloud& onto, Workers& workers)
    : points(Eigen::ArrayX3f::Zero(kMostProbes, 3)),
      grid(onto, kFinestVoxel, kMostVoxels, workers) {
  for (const Vector3& point : from.some(kMostProbes).points)
    points.row(size++) = point.cast<float>();
}

float BoxSearch::Direction::misfit(const Pose& pose, double cap) const {
  using Column = Eigen::Array<float, kMostProbes, 1>;
  static const Column no_levers = Column::Zero();
  const Eigen::Matrix3f linear = (pose.linear / grid.voxel()).cast<float>();
  const Vector3f shift = ((pose.shift - grid.origin()) / grid.voxel()).cast<float>();
  std::array<Column, 3> moved;
  for (int axis = 0; axis < 3; ++axis) {
    moved[axis] = linear(axis, 0) * points.col(0) + linear(axis, 1) * points.col(1) +
                  linear(axis, 2) * points.col(2);
  }
  const auto most = static_cast<float>(square(std::max(cap / grid.voxel(), 2.0)));
  const GridQuery query{{moved[0].data(), moved[1].data(), moved[2].data()},
                        no_levers.data(),
                        size,
                        {shift.x(), shift.y(), shift.z()},
                        0,
                        0,
                        0,
                        most,
                        std::numeric_limits<float>::max()};
  Column floors;
  return kernels().grid_floors(grid.arrays(), query, floors.data()) /
         (most * static_cast<float>(size));
}

BoxSearch::BoxSearch(const Cloud& source, const Cloud& target, const MotionModel& model,
                     Workers& workers)
    : model_(model),
      forth_(source, target, workers),
      back_(target, source, workers),
      spread_(source.spread()),
      last_reach_(std::max(target.spacing() / 3, 2 * forth_.grid.voxel())) {}

Pose BoxSearch::pose_of(const Parameters& parameters) const {
  LinearBox box;
  for (int k = 0; k < kMostLinearParameters; ++k) box[k].centre = parameters[3 + k];
  return {model_.enclose(box).centre, parameters.head<3>().cast<double>()};
}

std::vector<Pose> BoxSearch::search(int width, Run& run, Work& work) const {
  constexpr double kMostStretch = 1.6;
  constexpr double kMostShift = 1.5;
  // Large boxes' centres say little of them, so the first choice is made among many.
  constexpr int kFirstWidths = 8;
  constexpr int kMostPoses = 32;
  const std::vector<Matrix3>& generators = model_.traits().generators;
  const LinearBox domain =
      model_.domain({kMostStretch, kMostStretch, Vector3::Constant(kMostStretch), kMostStretch});
  Parameters root = Parameters::Zero();
  Parameters halves = Parameters::Zero();
  Parameters levers = Parameters::Ones();
  halves.head(model_.dimensions()) = kMostShift;
  for (int k = 0; k < size_of(generators); ++k) {
    root[3 + k] = static_cast<float>(domain[k].centre);
    halves[3 + k] = static_cast<float>(domain[k].half);
    levers[3 + k] = static_cast<float>(
        std::sqrt((generators[k] * spread_.covariance * generators[k].transpose()).trace()));
  }
  const auto reach = [&] { return (halves * levers).matrix().norm(); };
  using Cells = Beam<Parameters>::Cells;
  Beam<Parameters> beam;
  beam.split = [&](Cells& level) {
    for (const int most = (size_of(level) == 1 ? kFirstWidths : 2) * width;
         size_of(level) < most && reach() > last_reach_;) {
      int side = 0;
      (halves * levers).maxCoeff(&side);
      halves[side] /= 2;
      level.reserve(2 * level.size());
      for (int k = 0, count = size_of(level); k < count; ++k) {
        level.push_back(level[k]);
        level[k][side] -= halves[side];
        level.back()[side] += halves[side];
      }
    }
    return reach() > last_reach_;
  };
  // A source that collapses lies close to the target, but leaves the target far from it.
  beam.measure = [&](const Cells& level, int begin, int end, float* misfits) {
    constexpr double kLeastVolume = 0.05;
    const double cap = reach() / 2;  // About how far the centre of the right box is off.
    const bool is_late = run.stopped();
    for (int k = begin; k < end; ++k) {
      const Pose pose = pose_of(level[k]);
      misfits[k] = is_late || std::abs(pose.linear.determinant()) < kLeastVolume
                       ? 1
                       : std::max(forth_.misfit(pose, cap), back_.misfit(pose.inverse(), cap));
    }
  };
  beam.centre_of = [&](const Parameters& box) { return pose_of(box); };
  return beam.search(root, width, spread_, 2 * last_reach_, kMostPoses, run, work);
}

}  // namespace pcl_ia
