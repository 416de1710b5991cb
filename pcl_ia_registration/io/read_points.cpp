#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <filesystem>

namespace pcl_ia::io {
namespace {

struct Reader {
  const char* format;
  std::vector<std::string> extensions;
  /// How a file of this format may begin.
  std::vector<std::string> signatures;
  /// Null for a format that takes Columns.
  PointFile (*parse)(const std::string&);
  /// Where the number of points shows before the file is read.
  enum class Count { nowhere, in_header, in_rows } count = Count::nowhere;
};

PointFile refuse_e57(const std::string& /*bytes*/) {
  throw FileError(
      "E57 is not read here: convert it with 'pdal translate FILE.e57 FILE.las', or save it as LAS "
      "or PLY in CloudCompare");
}

[[noreturn]] void refuse_too_many_points() {
  throw FileError("the file holds more than the limit of " + std::to_string(kMostPoints) +
                  " points");
}

PointFile parse_map_alone(const std::string& bytes) {
  return parse_occupancy_map(bytes, {});
}

const std::vector<Reader>& readers() {
  static const std::vector<Reader> table{
      {"PCD", {".pcd"}, {"# .PCD", "VERSION ", "FIELDS "}, parse_pcd, Reader::Count::in_header},
      {"PLY", {".ply"}, {"ply\n", "ply\r"}, parse_ply, Reader::Count::in_header},
      {"LAS", {".las", ".laz"}, {"LASF"}, parse_las, Reader::Count::in_header},
      {"STL", {".stl"}, {}, parse_stl},
      {"OBJ", {".obj"}, {}, parse_obj, Reader::Count::in_rows},
      {"text",
       {".xyz", ".xy", ".txt", ".csv", ".tsv", ".pts", ".asc"},
       {},
       nullptr,
       Reader::Count::in_rows},
      {"PTX", {".ptx"}, {}, parse_ptx, Reader::Count::in_header},
      {"map", {".yaml", ".yml"}, {}, parse_map_alone},
      {"float", {".bin"}, {}, nullptr, Reader::Count::in_rows},
      {"PNG", {".png"}, {"\x89PNG"}, parse_png},
      {"JPEG", {".jpg", ".jpeg"}, {"\xFF\xD8\xFF"}, parse_jpeg},
      {"PGM", {".pgm"}, {}, parse_pgm},
      {"E57", {".e57"}, {"ASTM-E57"}, refuse_e57},
  };
  return table;
}

const Reader& reader_for(const std::string& extension) {
  std::string known;
  for (const Reader& reader : readers()) {
    for (const std::string& candidate : reader.extensions) {
      if (candidate == extension) return reader;
      if ((candidate != ".laz" || has_laszip()) && candidate != ".e57") known += " " + candidate;
    }
  }
  throw FileError("the extension " + quote(extension) + " is none of" + known);
}

void check_signature(const std::string& bytes, const Reader& reader, const std::string& extension) {
  if (reader.parse == parse_stl && is_binary_stl(bytes)) return;  // Its title may say anything.
  for (const Reader& other : readers()) {
    for (const std::string& signature : other.signatures) {
      if (&other == &reader || bytes.compare(0, signature.size(), signature) != 0) continue;
      if (other.parse == refuse_e57) refuse_e57(bytes);
      throw FileError(std::string("it holds ") + other.format + " data, but is named " + extension +
                      ": rename it to " + other.extensions[0]);
    }
  }
}

/// Refuses a file of too many points before it is read. Most say so in their header. The others
/// have a point for so many bytes or for each line.
void check_size(const std::string& path, const std::string& extension, const Columns& columns) {
  constexpr std::size_t kHead = 720720 * sizeof(float);  // Whole rows of up to 16 floats.
  constexpr std::size_t kHeader = 1U << 16U;
  constexpr std::size_t kShortestRow = 4;
  std::error_code unknown;
  const std::size_t size = std::filesystem::file_size(path, unknown);
  if (unknown || size < kHead || size > kMostBytes) return;
  const Reader::Count count = reader_for(extension).count;
  const bool has_rows = count == Reader::Count::in_rows;
  if (count == Reader::Count::nowhere || (has_rows && size < kShortestRow * kMostPoints)) return;
  std::string head = read_head(path, has_rows ? kHead : kHeader);
  if (has_rows && extension != ".bin") head.resize(head.find_last_of("\r\n") + 1);
  std::size_t in_head = 0;
  try {
    in_head = parse_points(head, extension, columns).size();
  } catch (const TooManyPoints&) {
    throw;
  } catch (const FileError&) {
    // It is cut off, after all. Any other fault will show again.
  }
  if (!has_rows || in_head == 0) return;
  if (extension == ".bin") return check_claim(size / (kHead / in_head));
  // Only a file that may be too long is counted.
  if (2 * in_head * (size / head.size() + 1) > kMostPoints &&
      count_lines(path, extension == ".obj" ? "v " : "") > kMostPoints + kMostPoints / 1000)
    refuse_too_many_points();
}

}  // namespace

bool takes_columns(const std::string& path) {
  return naming_file(path, [&] { return reader_for(extension_of(path)).parse == nullptr; });
}

PointFile parse_points(const std::string& bytes, const std::string& extension,
                       const Columns& columns, const Loader& load) {
  const Reader& reader = reader_for(extension);
  check_signature(bytes, reader, extension);
  if (extension == ".laz" && !has_laszip() && bytes.rfind("LASF", 0) != 0) refuse_laz();
  if (reader.parse != nullptr && !columns.empty())
    throw FileError(std::string("columns were chosen, but a ") + reader.format + " file has none");
  PointFile file = reader.parse == parse_map_alone ? parse_occupancy_map(bytes, load)
                   : reader.parse != nullptr       ? reader.parse(bytes)
                   : extension == ".bin"           ? parse_floats(bytes, columns)
                                         : parse_table(bytes, columns, extension == ".pts");
  if (file.size() == 0) throw NoPoints();
  if (file.size() > kMostPoints) refuse_too_many_points();
  faces_of(file);  // Checks their corners.
  file.format = reader.extensions[0];
  return file;
}

PointFile read_points(const std::string& path, const Columns& columns) {
  namespace fs = std::filesystem;
  const std::string extension = extension_of(path);
  const auto beside = [&](const std::string& name) {
    return (fs::path(path).parent_path() / name).string();
  };
  return naming_file(path, [&] {
    check_size(path, extension, columns);
    PointFile file =
        parse_points(read_bytes(path), extension, columns, [&](const std::string& name) {
          // A map may name any path, but a device or a pipe would never end.
          std::error_code unknown;
          if (fs::exists(beside(name), unknown) && !fs::is_regular_file(beside(name), unknown))
            throw FileError("cannot be read: it is not a regular file");
          return read_bytes(beside(name));
        });
    if (!file.companion.empty()) file.companion = beside(file.companion);
    if (extension == ".asc" ||
        (file.format == ".xyz" && is_height_grid(decode_text(read_head(path, 4096)))))
      read_projection_beside(path, file);
    return file;
  });
}

}  // namespace pcl_ia::io
