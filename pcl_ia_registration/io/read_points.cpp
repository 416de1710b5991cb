#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>

#include <algorithm>
#include <cstring>

namespace pcl_ia::io {
namespace {

struct Reader {
  const char* format;
  std::vector<std::string> extensions;
  /// How a file of this format may begin.
  std::vector<std::string> signatures;
  PointFile (*parse)(const std::string&);
};

const std::vector<Reader>& readers() {
  static const std::vector<Reader> table{
      {"PCD", {".pcd"}, {"# .PCD", "VERSION ", "FIELDS "}, parse_pcd},
      {"PLY", {".ply"}, {"ply\n", "ply\r"}, parse_ply},
      {"text", {".xyz", ".xy", ".txt", ".csv", ".tsv", ".pts", ".asc"}, {}, parse_table},
      {"KITTI", {".bin"}, {}, parse_kitti},
      {"PNG", {".png"}, {"\x89PNG"}, parse_png},
      {"JPEG", {".jpg", ".jpeg"}, {"\xFF\xD8\xFF\xE0", "\xFF\xD8\xFF\xE1"}, parse_jpeg},
  };
  return table;
}

const Reader& reader_for(const std::string& extension) {
  std::string known;
  for (const Reader& reader : readers()) {
    for (const std::string& candidate : reader.extensions) {
      if (candidate == extension) return reader;
      known += " " + candidate;
    }
  }
  throw FileError("the extension '" + extension + "' is none of" + known);
}

}  // namespace

PointFile parse_kitti(const std::string& bytes) {
  constexpr std::size_t kRow = 4 * sizeof(float);
  if (bytes.size() % kRow != 0) {
    throw FileError("the file is truncated or no KITTI scan: its " + std::to_string(bytes.size()) +
                    " bytes are not whole points of 16");
  }
  if (std::all_of(bytes.begin(), bytes.end(), [](char c) { return c >= '\t' && c <= '~'; })) {
    throw FileError("it holds text, but a KITTI scan is binary");
  }
  Eigen::Matrix4Xf rows(4, bytes.size() / kRow);
  std::memcpy(rows.data(), bytes.data(), bytes.size());
  // The format has no signature, but other bytes read as floats have absurd exponents.
  const auto size = rows.array().abs();
  if (20 * (size > 1e9F || (size > 0 && size < 1e-25F)).count() > rows.size()) {
    throw FileError("its values are not those of a KITTI scan: x, y, z and reflectance as floats");
  }
  PointFile file;
  file.points = rows.topRows<3>().cast<double>();
  file.coordinate_size = sizeof(float);
  file.fields.push_back({"intensity", {'F', 4}, 1, {}, {}});
  for (const float reflectance : rows.row(3)) file.fields[0].append(reflectance);
  return file;
}

PointFile parse_points(const std::string& bytes, const std::string& extension) {
  const Reader& reader = reader_for(extension);
  for (const Reader& other : readers()) {
    for (const std::string& signature : other.signatures) {
      if (&other == &reader || bytes.compare(0, signature.size(), signature) != 0) continue;
      throw FileError(std::string("it holds ") + other.format + " data, but is named " + extension +
                      ": rename it to " + other.extensions[0]);
    }
  }
  PointFile file = reader.parse(bytes);
  if (file.size() == 0) throw FileError("the file holds no points");
  if (file.size() > kMostPoints)
    throw FileError("the file holds more than the limit of " + std::to_string(kMostPoints) +
                    " points");
  return file;
}

PointFile read_points(const std::string& path) {
  return naming_file(path, [&] { return parse_points(read_bytes(path), extension_of(path)); });
}

}  // namespace pcl_ia::io
