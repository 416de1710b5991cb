#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <Eigen/Geometry>

#include <algorithm>
#include <array>

namespace pcl_ia::io {
namespace {

using Names = std::array<const char*, 3>;
constexpr Names kPcdNormal{"normal_x", "normal_y", "normal_z"};
constexpr Names kPlyNormal{"nx", "ny", "nz"};
constexpr Names kChannels{"red", "green", "blue"};
constexpr Names kShortChannels{"r", "g", "b"};

/// The three fields, if the file has them all as single numbers.
std::optional<std::array<Field*, 3>> triple(PointFile& file, const Names& names) {
  std::array<Field*, 3> fields{};
  for (int k = 0; k < 3; ++k) {
    fields[k] = file.field(names[k]);
    if (fields[k] == nullptr || fields[k]->count != 1 || !fields[k]->text.empty())
      return std::nullopt;
  }
  return fields;
}

void rename_triple(PointFile& file, const Names& from, const Names& to) {
  if (const auto fields = triple(file, from)) {
    for (int k = 0; k < 3; ++k) (*fields)[k]->name = to[k];
  }
}

void erase_field(PointFile& file, const std::string& name) {
  if (const Field* field = file.field(name))
    file.fields.erase(file.fields.begin() + (field - file.fields.data()));
}

/// PCL packs a colour into four bytes: blue, green, red, alpha.
void pack_colour(PointFile& file) {
  const auto channels = triple(file, kChannels);
  if (!channels) return;
  const Field* alpha = file.field("alpha");
  const bool has_alpha = alpha != nullptr && alpha->text.empty() && alpha->count == 1;
  Field packed{"", {'U', 1}, 1, {}, {}};
  for (std::size_t k = 0; k < file.size(); ++k) {
    for (const double value : {(*channels)[2]->value(k), (*channels)[1]->value(k),
                               (*channels)[0]->value(k), has_alpha ? alpha->value(k) : 255}) {
      packed.append(value);
      if (static_cast<unsigned char>(packed.bytes.back()) != value) return;  // Deeper than 8 bits.
    }
  }
  packed.name = has_alpha ? "rgba" : "rgb";
  packed.type = {has_alpha ? 'U' : 'F', 4};
  for (const char* name : kChannels) erase_field(file, name);
  if (has_alpha) erase_field(file, "alpha");
  file.fields.push_back(std::move(packed));
}

void unpack_colour(PointFile& file) {
  for (const std::string name : {"rgb", "rgba"}) {
    const Field* field = file.field(name);
    if (field == nullptr || field->width() != 4 || !field->text.empty()) continue;
    const std::string packed = field->bytes;
    erase_field(file, name);
    for (std::size_t channel = 0; channel < name.size(); ++channel) {
      Field single{channel < 3 ? kChannels[channel] : "alpha", {'U', 1}, 1, {}, {}};
      for (std::size_t k = 0; k < file.size(); ++k)
        single.bytes += packed[4 * k + (channel < 3 ? 2 - channel : 3)];
      file.fields.push_back(std::move(single));
    }
  }
}

/// Gives each value of an array a field of its own. PLY has no 64-bit integers either.
void flatten_fields(PointFile& file, bool is_ply) {
  std::vector<Field> flat;
  for (const Field& field : file.fields) {
    const bool widens = is_ply && field.type.size == 8;
    if (field.count == 1 && !widens) {
      flat.push_back(field);
      continue;
    }
    for (std::size_t part = 0; part < field.count; ++part) {
      flat.push_back({field.count > 1 ? field.name + "_" + std::to_string(part) : field.name,
                      widens ? ScalarType{'F', 8} : field.type,
                      1,
                      {},
                      {}});
      for (std::size_t k = 0; k < file.size(); ++k)
        flat.back().append(field.value(k * field.count + part));
    }
  }
  file.fields = std::move(flat);
}

/// PCL's point types read floats only, so floats are written unless they would lose something.
bool floats_suffice(const PointFile& file) {
  constexpr double kMostExtents = 32;       // From the origin; costs five of a float's 24 bits.
  constexpr double kLargestFromText = 512;  // A float is within 0.00002 below this.
  Eigen::AlignedBox3d box;
  for (const auto& point : file.points.colwise()) {
    if (point.allFinite()) box.extend(point);
  }
  if (box.isEmpty() || file.coordinate_size == 8) return file.coordinate_size != 8;
  const double largest = std::max(box.min().cwiseAbs().maxCoeff(), box.max().cwiseAbs().maxCoeff());
  return largest <= kMostExtents * box.sizes().maxCoeff() &&
         (file.coordinate_size != 0 || largest < kLargestFromText);
}

void put_coordinates_first(PointFile& file, std::size_t size) {
  for (int axis = 2; axis >= 0; --axis) {
    Field field{std::string(1, "xyz"[axis]), {'F', size}, 1, {}, {}};
    for (const double value : file.points.row(axis)) field.append(value);
    file.fields.insert(file.fields.begin(), std::move(field));
  }
}

/// Drops the fields that fail the test, and notes their names.
template <typename Test>
void keep_fields(PointFile& file, std::vector<std::string>& losses, const Test& keeps) {
  const auto dropped = std::stable_partition(file.fields.begin(), file.fields.end(), keeps);
  for (auto field = dropped; field != file.fields.end(); ++field)
    losses.push_back("the field " + quote(field->name));
  file.fields.erase(dropped, file.fields.end());
}

std::string format_kitti(PointFile& file, std::vector<std::string>& losses) {
  if (!floats_suffice(file)) losses.emplace_back("the coordinates' full precision");
  keep_fields(file, losses,
              [](const Field& field) { return field.name == "intensity" && field.count == 1; });
  Field reflectance{"intensity", {'F', 4}, 1, {}, {}};
  for (std::size_t k = 0; k < file.size(); ++k)
    reflectance.append(file.fields.empty() ? 0 : file.fields[0].value(k));
  file.fields = {reflectance};
  put_coordinates_first(file, sizeof(float));
  return rows_of(file);
}

bool is_table(const std::string& extension) {
  const std::vector<std::string> tables{".xyz", ".txt", ".csv", ".tsv", ".pts", ".asc"};
  return std::count(tables.begin(), tables.end(), extension) > 0;
}

std::string format_points(PointFile& file, const std::string& extension,
                          std::vector<std::string>& losses) {
  if (extension != ".ply" && !file.mesh_bytes.empty())
    losses.emplace_back("the faces or other PLY elements");
  if (is_table(extension)) {
    unpack_colour(file);
    flatten_fields(file, false);
    put_coordinates_first(file, sizeof(double));
    return format_table(file,
                        extension == ".csv"   ? ','
                        : extension == ".tsv" ? '\t'
                                              : ' ',
                        extension == ".pts" ? std::to_string(file.size()) + "\n" : "");
  }
  keep_fields(file, losses, [](const Field& field) { return field.text.empty(); });
  if (extension == ".bin") return format_kitti(file, losses);
  for (Field& field : file.fields)
    std::replace_if(
        field.name.begin(), field.name.end(), [](char c) { return c <= ' '; }, '_');
  rename_triple(file, kShortChannels, kChannels);
  if (extension == ".pcd") {
    rename_triple(file, kPlyNormal, kPcdNormal);
    pack_colour(file);
  } else {
    rename_triple(file, kPcdNormal, kPlyNormal);
    if (file.coordinate_size == 0) pack_colour(file);  // A table's colours become bytes.
    unpack_colour(file);
    flatten_fields(file, true);
  }
  put_coordinates_first(file, floats_suffice(file) ? sizeof(float) : sizeof(double));
  return extension == ".pcd" ? format_pcd(file) : format_ply(file);
}

void turn_normals(const std::array<Field*, 3>& normal, std::size_t size,
                  const Eigen::Matrix3d& turn) {
  std::array<Field, 3> turned;
  for (int axis = 0; axis < 3; ++axis)
    turned[axis] = {
        normal[axis]->name, {'F', std::max<std::size_t>(normal[axis]->type.size, 4)}, 1, {}, {}};
  for (std::size_t k = 0; k < size; ++k) {
    const Eigen::Vector3d before(normal[0]->value(k), normal[1]->value(k), normal[2]->value(k));
    const Eigen::Vector3d after = (turn * before).normalized() * before.norm();
    for (int axis = 0; axis < 3; ++axis)
      turned[axis].append(after.allFinite() ? after[axis] : before[axis]);
  }
  for (int axis = 0; axis < 3; ++axis) *normal[axis] = std::move(turned[axis]);
}

}  // namespace

void check_writable(const std::string& path) {
  naming_file(path, [&] {
    const std::string extension = extension_of(path);
    if (!is_table(extension) && extension != ".pcd" && extension != ".ply" && extension != ".bin") {
      throw FileError(
          "cannot be written: the extension must be .pcd, .ply, .bin, .xyz, .txt, .csv, .tsv, .pts "
          "or .asc");
    }
    check_folder(path);
  });
}

std::vector<std::string> write_points(const std::string& path, PointFile file) {
  check_writable(path);
  std::vector<std::string> losses;
  naming_file(path, [&] { write_bytes(path, format_points(file, extension_of(path), losses)); });
  return losses;
}

Eigen::Matrix3Xd normals_of(const PointFile& file) {
  for (const Names& names : {kPcdNormal, kPlyNormal}) {
    const auto normal = triple(const_cast<PointFile&>(file), names);
    if (!normal) continue;
    return Eigen::Matrix3Xd::NullaryExpr(
        3, file.points.cols(),
        [&](Eigen::Index axis, Eigen::Index k) { return (*normal)[axis]->value(k); });
  }
  return {};
}

void transform_points(PointFile& file, const Eigen::Matrix4d& transform) {
  const Eigen::Affine3d motion(transform);
  for (auto point : file.points.colwise()) {
    if (point.allFinite()) point = motion * Eigen::Vector3d(point);
  }
  for (const Names& names : {kPcdNormal, kPlyNormal}) {
    if (const auto normal = triple(file, names))
      turn_normals(*normal, file.size(), motion.linear().inverse().transpose());
  }
}

}  // namespace pcl_ia::io
