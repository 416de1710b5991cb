// A map of ROS's map_server: a YAML file that names a picture, and says where it lies.

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/pixels.h>
#include <pcl_ia_registration/io/text.h>

#include <yaml-cpp/yaml.h>
#include <Eigen/Geometry>

namespace pcl_ia::io {
namespace {

struct MapDescription {
  std::string image;
  double resolution = 0;
  /// x, y and yaw of the picture's lower left corner.
  std::vector<double> origin;
  bool is_negated = false;
  /// The pixels are percentages.
  bool is_raw = false;
  double occupied = 0;
};

/// yaml-cpp's own conversion follows the program's locale.
double number_in(const YAML::Node& node) {
  const std::optional<double> number = number_of(node.as<std::string>());
  if (!number) throw YAML::BadConversion(node.Mark());
  return *number;
}

MapDescription describe_map(const std::string& yaml) {
  constexpr double kUsualThreshold = 0.65;
  const char* key = nullptr;
  try {
    const YAML::Node root = YAML::Load(decode_text(yaml));
    MapDescription map;
    map.image = root[key = "image"].as<std::string>();
    map.resolution = number_in(root[key = "resolution"]);
    for (const YAML::Node& entry : root[key = "origin"].as<std::vector<YAML::Node>>())
      map.origin.push_back(number_in(entry));
    if (const YAML::Node negate = root[key = "negate"])
      map.is_negated = negate.Scalar() == "1" || (negate.Scalar() != "0" && negate.as<bool>());
    map.is_raw = lower_case(root[key = "mode"].as<std::string>("")) == "raw";
    const YAML::Node threshold = root[key = "occupied_thresh"];
    map.occupied = threshold ? number_in(threshold) : kUsualThreshold;
    return map;
  } catch (const YAML::Exception& error) {
    if (key == nullptr)
      throw FileError("line " + std::to_string(error.mark.line + 1) +
                      " is not YAML: " + quote(error.msg));
    throw FileError(std::string("an occupancy map needs a valid '") + key + "'");
  }
}

Pixels decode_map(const std::string& bytes) {
  if (bytes.rfind("\x89PNG", 0) == 0) return decode_png(without_gamma(bytes), Grey::mean);
  if (bytes.rfind("\xFF\xD8", 0) == 0) return decode_jpeg(bytes);
  if (bytes.rfind("BM", 0) == 0)
    throw FileError("BMP is not read here: convert it to PNG or PGM, and name that in the map");
  return decode_pgm(bytes);
}

}  // namespace

PointFile parse_occupancy_map(const std::string& yaml, const Loader& load) {
  const MapDescription map = describe_map(yaml);
  if (!(map.resolution > 0 && std::isfinite(map.resolution)) || map.origin.size() != 3 ||
      !Eigen::Vector3d(map.origin.data()).allFinite())
    throw FileError("an occupancy map needs a positive resolution, and x, y and yaw as its origin");
  if (!load) throw FileError("the map's picture " + quote(map.image) + " is not at hand");
  const Pixels pixels =
      naming_file("its picture " + quote(map.image), [&] { return decode_map(load(map.image)); });
  const Eigen::Affine2d place = Eigen::Translation2d(map.origin[0], map.origin[1]) *
                                Eigen::Rotation2Dd(map.origin[2]) * Eigen::Scaling(map.resolution);
  std::vector<double> coordinates;
  for (Eigen::Index y = 0; y < pixels.values.cols(); ++y) {
    for (Eigen::Index x = 0; x < pixels.values.rows(); ++x) {
      const float shade = pixels.values(x, y) / pixels.white;
      const float occupancy = map.is_raw       ? std::round(255 * shade) / 100
                              : map.is_negated ? shade
                                               : 1 - shade;
      // As in Nav2: a raw value above 100 is unknown, and in the other modes so is what is not
      // opaque.
      const bool is_unknown = map.is_raw ? occupancy > 1
                                         : !pixels.is_translucent.empty() &&
                                               pixels.is_translucent[y * pixels.values.rows() + x];
      if (is_unknown || !(occupancy >= static_cast<float>(map.occupied))) continue;
      const Eigen::Vector2d centre =
          place * Eigen::Vector2d(static_cast<double>(x) + 0.5,
                                  static_cast<double>(pixels.values.cols() - y) - 0.5);
      coordinates.insert(coordinates.end(), {centre.x(), centre.y(), 0});
    }
  }
  if (coordinates.empty()) throw FileError("the map has no occupied cells");
  PointFile file;
  file.points = points_of(coordinates);
  file.companion = map.image;
  return file;
}

}  // namespace pcl_ia::io
