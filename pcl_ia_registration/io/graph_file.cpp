#include <pcl_ia_registration/io/graph_file.h>

#include <pcl_ia_registration/io/text.h>

#include <Eigen/Geometry>

namespace pcl_ia::io {
namespace {

/// x y z qx qy qz qw.
std::string pose_as_text(const Transform& pose) {
  const Eigen::Quaterniond turn(Eigen::Matrix3d(pose.topLeftCorner<3, 3>()));
  std::string text;
  for (const double value :
       {pose(0, 3), pose(1, 3), pose(2, 3), turn.x(), turn.y(), turn.z(), turn.w()})
    (text += ' ') += text_of(value + 0.0);
  return text;
}

/// The upper triangle, row by row. g2o's error is along the source's axes and not the target's, and
/// has the vector part of a quaternion, which is half of the rotation vector.
std::string information_as_text(const Join& join) {
  Information to_ours = Information::Zero();
  to_ours.topLeftCorner<3, 3>() = join.transformation.topLeftCorner<3, 3>();
  to_ours.bottomRightCorner<3, 3>() = 2 * join.transformation.topLeftCorner<3, 3>();
  const Information theirs = to_ours.transpose() * join.information * to_ours;
  std::string text;
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column)
      (text += ' ') += text_of(theirs(row, column) + 0.0);
  }
  return text;
}

}  // namespace

std::string format_g2o(const ScanSetResult& result) {
  std::string vertices;
  std::string rest;
  for (std::size_t k = 0, next_group = 0; k < result.scans.size(); ++k) {
    vertices += "VERTEX_SE3:QUAT " + std::to_string(k) +
                pose_as_text(result.scans[k].transformation) + '\n';
    if (result.scans[k].group != next_group) continue;
    rest += "FIX " + std::to_string(k) + '\n';
    ++next_group;
  }
  for (const Join& join : result.joins) {
    rest += "EDGE_SE3:QUAT " + std::to_string(join.target) + ' ' + std::to_string(join.source) +
            pose_as_text(join.transformation) + information_as_text(join) + '\n';
  }
  return vertices + rest;
}

}  // namespace pcl_ia::io
