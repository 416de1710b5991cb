#include <pcl_ia_registration/tool/input.h>

#include <pcl_ia_registration/align.h>

#include <algorithm>

namespace pcl_ia::tool {
namespace {

PointView view_of(const Eigen::Matrix3Xd& points) {
  return {nullptr, points.data(), static_cast<std::size_t>(points.cols())};
}

/// A cloud with a few patches on it is still a cloud.
bool cover_most_points(const Faces& faces, std::size_t points) {
  std::vector<bool> used(points);
  for (const std::uint32_t corner : faces.corners) used[corner] = true;
  return 2 * static_cast<std::size_t>(std::count(used.begin(), used.end(), true)) >= points;
}

}  // namespace

Input::Input(const std::string& path, const io::Columns& columns,
             std::optional<std::size_t> mesh_points)
    : file_(io::read_points(path, columns)),
      normals_(io::normals_of(file_)),
      colours_(io::colours_of(file_)) {
  const Faces faces = io::faces_of(file_);
  if (faces.ends.empty() || mesh_points == 0) return;
  if (!mesh_points && !cover_most_points(faces, file_.size())) {
    file_.notes.emplace_back(
        "its faces leave out most of its points, so the points are aligned (--mesh-points says "
        "otherwise)");
    return;
  }
  mesh_ = Mesh(view_of(file_.points), faces, mesh_points.value_or(0));
  if (!is_sampled())
    throw io::FileError(path + ": " + mesh_.sample().message +
                        " (--mesh-points 0 takes the vertices)");
}

PointView Input::points() const {
  return is_sampled() ? mesh_.sample().points() : view_of(file_.points);
}

ColourView Input::colours() const {
  return colours_of(colours_);
}

Sensor Input::sensor() const {
  Sensor sensor;
  const Eigen::Vector3d origin(file_.viewpoint.data());
  if (origin.allFinite() && !origin.isZero(0)) sensor.origin = origin;
  if (file_.height > 1 && !is_sampled()) sensor.grid_width = file_.size() / file_.height;
  sensor.normals = is_sampled() ? mesh_.sample().normals() : view_of(normals_);
  return sensor;
}

}  // namespace pcl_ia::tool
