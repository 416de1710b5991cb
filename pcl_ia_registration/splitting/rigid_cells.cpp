#include <pcl_ia_registration/splitting/rigid_cells.h>

#include <algorithm>

namespace pcl_ia {

RigidCells::RigidCells(const SparseProblem& problem, const DistanceGrid& grid, double margin,
                       const Kernels& cell_kernels)
    : problem_(problem),
      grid_(grid),
      kernels_(cell_kernels),
      turns_freely_(problem.model().traits().turning == Turning::free),
      mean_(Spread(problem.sample()).mean),
      points_(decltype(points_)::Zero(padded(size_of(problem.sample())), 3)),
      levers_(points_.rows()) {
  const int size = size_of(problem.sample());
  for (int k = 0; k < size; ++k) {
    points_.row(k) = ((problem.sample()[k] - mean_) / grid.voxel()).cast<float>();
    levers_[k] = turns_freely_ ? points_.row(k).norm() : points_.row(k).head<2>().norm();
  }
  usual_lever_ = static_cast<float>(root_mean_square_lever(Spread(problem.sample())));
  const GridArrays arrays = grid.arrays();
  places_ = widened({Vector3f::Zero(), Eigen::Vector3i(arrays.size).cast<float>()},
                    points_.rowwise().norm().maxCoeff() + margin / grid.voxel());
  if (problem.model().traits().planar) places_.min().z() = places_.max().z() = 0;

  // Each halving rounds a centre, and the kernels round the points; these cover a few dozen times.
  constexpr double kRounding = 32 * std::numeric_limits<float>::epsilon();
  for (int level = 0; level < kLevels; ++level) {
    // The angle between two rotations is at most the distance of their rotation vectors.
    const double angle = std::ldexp(kPi, -level) * std::sqrt(turns_freely_ ? 3 : 1);
    chords_[level] = static_cast<float>(2 * std::sin(std::min(angle, kPi) / 2) + kPi * kRounding);
    place_reaches_[level] =
        static_cast<float>(place_half(level) * std::sqrt(problem.model().dimensions()) +
                           kRounding * places_.sizes().maxCoeff());
  }
}

double RigidCells::root_mean_square_lever(const Spread& spread) const {
  const Vector3 squares = spread.covariance.diagonal() + (spread.mean - mean_).cwiseAbs2();
  return std::sqrt(turns_freely_ ? squares.sum() : squares.head<2>().sum()) / grid_.voxel();
}

int RigidCells::split(const RigidCell& cell, std::vector<RigidCell>& parts) const {
  const bool turns = chord(cell) * usual_lever_ > place_reach(cell);
  const int axes = turns ? (turns_freely_ ? 3 : 1) : problem_.model().dimensions();
  for (int corner = 0; corner < 1 << axes; ++corner) {
    Vector3f signs = Vector3f::Zero();
    for (int axis = 0; axis < axes; ++axis) signs[axis] = (corner >> axis & 1) != 0 ? 1 : -1;
    RigidCell part = cell;
    if (turns) {
      const auto half = static_cast<float>(std::ldexp(kPi, -++part.turn_level));
      part.turn += half * signs;
      if ((part.turn.array().abs() - half).max(0).matrix().norm() > 1.001 * kPi) continue;
    } else {
      const float half = place_half(++part.place_level);
      part.place += half * signs;
      if (!widened(places_, 1.001 * half).contains(part.place)) continue;
    }
    parts.push_back(part);
  }
  return 1 << axes;
}

Matrix3 RigidCells::rotation_of(const Vector3f& turn) const {
  if (!turns_freely_) return Eigen::AngleAxisd(turn.x(), Vector3::UnitZ()).toRotationMatrix();
  const double angle = turn.cast<double>().norm();
  return angle > 0 ? Eigen::AngleAxisd(angle, turn.cast<double>() / angle).toRotationMatrix()
                   : Matrix3::Identity();
}

Pose RigidCells::centre_of(const RigidCell& cell) const {
  const Matrix3 rotation = rotation_of(cell.turn);
  return {rotation, grid_.origin() + grid_.voxel() * cell.place.cast<double>() - rotation * mean_};
}

Eigen::Vector4d RigidCells::places_of(const RigidCell& cell) const {
  return (Eigen::Vector4d() << grid_.origin() + grid_.voxel() * cell.place.cast<double>(),
          grid_.voxel() * place_half(cell.place_level))
      .finished();
}

RigidCells::Turned::Turned(const RigidCells& cells)
    : cells_(&cells), points_(cells.points_), floors_(cells.points_.rows()) {}

float RigidCells::Turned::floors_of(const RigidCell& cell, bool within_cell, float slack, float cap,
                                    float enough) {
  if (cell.turn != turn_) {
    turn_ = cell.turn;
    const Eigen::Matrix3f rotation = cells_->rotation_of(turn_).cast<float>();
    for (int axis = 0; axis < 3; ++axis) {
      points_.col(axis) = rotation(axis, 0) * cells_->points_.col(0) +
                          rotation(axis, 1) * cells_->points_.col(1) +
                          rotation(axis, 2) * cells_->points_.col(2);
    }
  }
  const GridQuery query{{points_.col(0).data(), points_.col(1).data(), points_.col(2).data()},
                        cells_->levers_.data(),
                        size_of(cells_->problem_.sample()),
                        {cell.place.x(), cell.place.y(), cell.place.z()},
                        within_cell ? cells_->chord(cell) : 0,
                        within_cell ? cells_->place_reach(cell) : 0,
                        slack,
                        cap,
                        enough};
  return cells_->kernels_.grid_floors(cells_->grid_.arrays(), query, floors_.data());
}

}  // namespace pcl_ia
