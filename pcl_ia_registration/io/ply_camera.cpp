#include <pcl_ia_registration/io/ply.h>

#include <Eigen/Geometry>

#include <algorithm>

namespace pcl_ia::io {
namespace {

/// The origin, the rotation row by row, and the grid's width and height.
constexpr std::array<const char*, 14> kCameraNames{
    "view_px", "view_py", "view_pz", "x_axisx", "x_axisy", "x_axisz",   "y_axisx",
    "y_axisy", "y_axisz", "z_axisx", "z_axisy", "z_axisz", "viewportx", "viewporty"};
using CameraValues = Eigen::Matrix<double, kCameraNames.size(), 1>;

Element* camera_of(PointFile& file) {
  const auto found = std::find_if(file.elements.begin(), file.elements.end(), [](const Element& e) {
    return e.name == "camera" && e.size == 1;
  });
  return found == file.elements.end() ? nullptr : &*found;
}

Field* number_named(Element& element, const char* name) {
  const auto found = std::find_if(element.fields.begin(), element.fields.end(),
                                  [&](const Field& f) { return f.name == name && f.is_number(); });
  return found == element.fields.end() ? nullptr : &*found;
}

CameraValues camera_values(const PointFile& file) {
  const std::array<double, 7>& v = file.viewpoint;
  const std::size_t width = file.size() / file.height;
  CameraValues values;
  values << v[0], v[1], v[2],
      Eigen::Quaterniond(v[3], v[4], v[5], v[6]).toRotationMatrix().transpose().reshaped(),
      static_cast<double>(width), static_cast<double>(file.height);
  return values;
}

}  // namespace

void read_camera(PointFile& file) {
  Element* camera = camera_of(file);
  if (camera == nullptr) return;
  CameraValues values = camera_values(file);
  for (std::size_t k = 0; k < kCameraNames.size(); ++k) {
    if (const Field* field = number_named(*camera, kCameraNames[k])) values[k] = field->value(0);
  }
  const Eigen::Matrix3d rotation = values.segment<9>(3).reshaped(3, 3).transpose();
  const Eigen::Quaterniond turn(rotation.isUnitary(1e-3) ? rotation : Eigen::Matrix3d::Identity());
  file.viewpoint = {values[0], values[1], values[2], turn.w(), turn.x(), turn.y(), turn.z()};
  const double height = values[13];
  if (height > 1 && values[12] >= 1 && values[12] * height == static_cast<double>(file.size()) &&
      file.size() % static_cast<std::size_t>(height) == 0) {
    file.height = static_cast<std::size_t>(height);
  }
}

void write_camera(PointFile& file) {
  if (!file.has_viewpoint() && file.height == 1) return;
  Element* camera = camera_of(file);
  if (camera == nullptr) camera = &file.elements.emplace_back(Element{"camera", 1});
  const CameraValues values = camera_values(file);
  for (std::size_t k = 0; k < kCameraNames.size(); ++k) {
    const bool is_grid = k >= 12;
    Field* field = number_named(*camera, kCameraNames[k]);
    if (is_grid && field != nullptr && file.height == 1) continue;  // It may be a picture's size.
    if (field == nullptr)
      field = &camera->fields.emplace_back(Field{kCameraNames[k], {is_grid ? 'I' : 'F', 4}});
    field->bytes.clear();
    field->append(values[k]);
  }
}

}  // namespace pcl_ia::io
