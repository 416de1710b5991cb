// A .prj file: well-known text, or ArcInfo's older lines of a keyword and a value.

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <filesystem>
#include <map>

namespace pcl_ia::io {
namespace {

/// A number is how many of the unit make a metre.
std::optional<double> metres_in(const std::string& unit) {
  if (unit == "meters" || unit == "meter") return 1;
  if (unit == "feet" || unit == "foot") return kMetresAFoot;
  const std::optional<double> count = number_of(unit);
  return count > 0 ? std::optional(1 / *count) : std::nullopt;
}

void read_keywords(std::string_view text, PointFile& file) {
  std::map<std::string, std::string> values;
  for (Lines lines(text); std::optional<std::string_view> line = lines.next();) {
    const std::string keyword = lower_case(take_word(*line));
    values[keyword] = lower_case(take_word(*line));
  }
  if (values["projection"] == "geographic")
    throw FileError(
        "by its .prj file, its coordinates are degrees, not lengths: project the points first");
  file.system.unit_across = metres_in(values["units"]);
  file.system.unit_up = metres_in(values["zunits"]);
  file.notes.emplace_back(
      "its .prj file is not well-known text, so only the units are taken from it; 'gdalsrsinfo -o "
      "wkt1' converts one in ArcInfo's form");
}

}  // namespace

void read_projection_beside(const std::string& path, PointFile& file) {
  namespace fs = std::filesystem;
  constexpr std::size_t kLongest = 60000;  // It must fit a record of LAS.
  for (const char* extension : {".prj", ".PRJ", ".Prj"}) {
    const std::string name = fs::path(path).replace_extension(extension).string();
    std::error_code unknown;
    if (!fs::is_regular_file(name, unknown) || fs::is_empty(name, unknown)) continue;
    file.companion = name;
    const std::string text = decode_text(read_head(name, kLongest));
    if (text.find('[') == std::string::npos) return read_keywords(text, file);
    file.system.wkt = trimmed(text);
    return;
  }
}

}  // namespace pcl_ia::io
