#include <pcl_ia_registration/tool/input.h>

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/io/disk.h>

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
    : Input(io::naming_file(path, [file = io::read_points(path, columns), mesh_points]() mutable {
        return Input(std::move(file), mesh_points);
      })) {}

Input::Input(io::PointFile file, std::optional<std::size_t> mesh_points)
    : file_(std::move(file)), normals_(io::normals_of(file_)), colours_(io::colours_of(file_)) {
  heed_survey_data();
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
    throw io::FileError(mesh_.sample().message + " (--mesh-points 0 takes the vertices)");
}

void Input::heed_survey_data() {
  // Programs that project points do not always say so.
  const auto within = [&](int axis, double degrees) {
    return !(file_.points.row(axis).array().abs() > degrees).any();
  };
  if (file_.system.is_geographic() && within(0, 360) && within(1, 360))
    throw io::FileError("its coordinates are degrees, not lengths: project the points first");
  if (const auto clash = io::clash_of(file_.system.metres_up(), file_.system.metres_across()))
    file_.notes.push_back("its heights and its x and y are in different units, " + *clash +
                          ", so a tilt distorts it");
  const io::Field* const withheld = file_.field("withheld");
  std::size_t count = 0;
  for (std::size_t k = 0; withheld != nullptr && withheld->is_number() && k < file_.size(); ++k) {
    if (withheld->value(k) != 1) continue;
    if (count++ == 0) unwithheld_ = file_.points;
    unwithheld_.col(k).fill(std::numeric_limits<double>::quiet_NaN());
  }
  if (count > 0)
    file_.notes.push_back(std::to_string(count) + " withheld points take no part in the alignment");
}

void describe_inputs(const Input& source, const Input& target, Options& options) {
  options.source_sensor = source.sensor();
  options.target_sensor = target.sensor();
  options.source_mesh = source.mesh();
  options.target_mesh = target.mesh();
  options.source_colours = source.colours();
  options.target_colours = target.colours();
}

io::Notes compare_units(const io::PointFile& source, const io::PointFile& target) {
  const auto up = [](const io::CoordinateSystem& system) {
    return system.metres_up() ? system.metres_up() : system.metres_across();
  };
  std::optional<std::string> clash =
      io::clash_of(source.system.metres_across(), target.system.metres_across());
  if (!clash) clash = io::clash_of(up(source.system), up(target.system));
  if (clash)
    return {"its units are not the target's: " + *clash +
            ". Convert one file, or choose a model that scales"};
  // A system's code alone implies a unit, but only a database knows which.
  if (!source.system.is_known() || !target.system.is_known() || source.system == target.system ||
      (source.system.metres_across() && target.system.metres_across()))
    return {};
  return {
      "its coordinate system is not the target's, and one of them states no unit: check that it is "
      "not in feet"};
}

PointView Input::points() const {
  return is_sampled() ? mesh_.sample().points()
                      : view_of(unwithheld_.size() > 0 ? unwithheld_ : file_.points);
}

PointView Input::vertices() const {
  return view_of(file_.points);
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
