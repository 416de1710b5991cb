#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

namespace pcl_ia::io {
namespace {

struct Reader {
  const char* format;
  std::vector<std::string> extensions;
  /// How a file of this format may begin.
  std::vector<std::string> signatures;
  /// Null for a format that takes Columns.
  PointFile (*parse)(const std::string&);
};

PointFile refuse_e57(const std::string& /*bytes*/) {
  throw FileError(
      "E57 is not read here: convert it with 'pdal translate FILE.e57 FILE.las', or save it as LAS "
      "or PLY in CloudCompare");
}

const std::vector<Reader>& readers() {
  static const std::vector<Reader> table{
      {"PCD", {".pcd"}, {"# .PCD", "VERSION ", "FIELDS "}, parse_pcd},
      {"PLY", {".ply"}, {"ply\n", "ply\r"}, parse_ply},
      {"LAS", {".las", ".laz"}, {"LASF"}, parse_las},
      {"STL", {".stl"}, {}, parse_stl},
      {"OBJ", {".obj"}, {}, parse_obj},
      {"text", {".xyz", ".xy", ".txt", ".csv", ".tsv", ".pts", ".asc"}, {}, nullptr},
      {"float", {".bin"}, {}, nullptr},
      {"PNG", {".png"}, {"\x89PNG"}, parse_png},
      {"JPEG", {".jpg", ".jpeg"}, {"\xFF\xD8\xFF"}, parse_jpeg},
      {"E57", {".e57"}, {"ASTM-E57"}, refuse_e57},
  };
  return table;
}

const Reader& reader_for(const std::string& extension) {
  std::string known;
  for (const Reader& reader : readers()) {
    for (const std::string& candidate : reader.extensions) {
      if (candidate == extension) return reader;
      if (candidate != ".laz" && candidate != ".e57") known += " " + candidate;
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

}  // namespace

bool takes_columns(const std::string& path) {
  return naming_file(path, [&] { return reader_for(extension_of(path)).parse == nullptr; });
}

PointFile parse_points(const std::string& bytes, const std::string& extension,
                       const Columns& columns) {
  const Reader& reader = reader_for(extension);
  check_signature(bytes, reader, extension);
  if (extension == ".laz" && bytes.rfind("LASF", 0) != 0) refuse_laz();
  if (reader.parse != nullptr && !columns.empty())
    throw FileError(std::string("columns were chosen, but a ") + reader.format + " file has none");
  PointFile file = reader.parse != nullptr ? reader.parse(bytes)
                   : extension == ".bin"   ? parse_floats(bytes, columns)
                                           : parse_table(bytes, columns, extension == ".pts");
  if (file.size() == 0) throw FileError("the file holds no points");
  if (file.size() > kMostPoints)
    throw FileError("the file holds more than the limit of " + std::to_string(kMostPoints) +
                    " points");
  faces_of(file);  // Checks their corners.
  file.format = reader.extensions[0];
  return file;
}

PointFile read_points(const std::string& path, const Columns& columns) {
  return naming_file(path,
                     [&] { return parse_points(read_bytes(path), extension_of(path), columns); });
}

}  // namespace pcl_ia::io
