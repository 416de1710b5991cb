// ESRI's text grids: a header, and then a height for each cell, row by row from the north.

#include <pcl_ia_registration/io/cells.h>
#include <pcl_ia_registration/io/formats.h>

#include <cmath>
#include <map>
#include <set>

namespace pcl_ia::io {
namespace {

std::optional<double> grid_number(std::string_view word) {
  const std::optional<double> number = number_of(word);
  return number ? number : cell_number(word, ',');
}

/// The name on a line such as "ncols 40" or "north: 12"; empty if it is no such line.
std::string grid_key_on(std::string_view line) {
  constexpr std::string_view kParting = " \t:=,;";
  line = trimmed(line);
  const std::size_t end = std::min(line.find_first_of(kParting), line.size());
  const std::size_t value = line.find_first_not_of(kParting, end);
  const bool has_value =
      value != std::string_view::npos &&
      std::string_view("+-.0123456789").find(line[value]) != std::string_view::npos;
  return has_value ? lower_case(line.substr(0, end)) : std::string();
}

/// The text from the first line of a grid's header, which titles may precede; or nothing.
std::optional<std::string_view> from_grid_header(std::string_view text) {
  constexpr int kMostLines = 24;
  constexpr std::size_t kLongestHeader = 4096;
  const std::set<std::string> of_esri{"ncols",     "nrows",       "xllcorner", "xllcenter",
                                      "yllcorner", "yllcenter",   "cellsize",  "dx",
                                      "dy",        "nodata_value"};
  std::optional<std::string_view> header;
  std::set<std::string> keys;
  Lines lines(text);
  for (int k = 0; k < kMostLines && !lines.rest().empty(); ++k) {
    const std::string_view rest = lines.rest();
    const std::string key = grid_key_on(lines.next().value_or(""));
    if (!header && of_esri.count(key) > 0) header = rest;
    keys.insert(key);
  }
  // The header may be all on one line.
  const std::string head = lower_case(text.substr(0, kLongestHeader));
  int named = 0;
  for (const char* key : {"ncols", "nrows", "xllc"})
    named += head.find(key) != std::string::npos ? 1 : 0;
  if (header && named >= 2) return header;
  // GRASS's and Surfer's.
  if (keys.count("north") + keys.count("rows") == 2 || take_word(text) == "DSAA")
    return std::string_view();
  return std::nullopt;
}

/// Takes the header's names and values off the front.
std::map<std::string, double> take_grid_header(std::string_view& text) {
  std::map<std::string, double> header;
  for (std::string_view rest = text;; text = rest) {
    const std::string_view key = take_word(rest);
    if (key.empty() || grid_number(key)) return header;
    const std::optional<double> value = grid_number(take_word(rest));
    if (!value && lower_case(key) == "byteorder") continue;
    if (!value)
      throw FileError("the grid's " + quote(key) + " is not followed by a blank and a number");
    header[lower_case(key)] = *value;
  }
}

/// A grid says nothing of its units, and many have degrees across and metres up.
void note_if_too_steep(PointFile& file, double width) {
  constexpr double kSteepest = 50;
  if (file.size() > 0 &&
      file.points.row(2).maxCoeff() - file.points.row(2).minCoeff() > kSteepest * width)
    file.notes.emplace_back(
        "its heights span far more than its width: if its x and y are degrees, project it first");
}

}  // namespace

bool is_height_grid(std::string_view text) {
  return from_grid_header(text).has_value();
}

PointFile parse_height_grid(std::string_view text) {
  text = from_grid_header(text).value_or("");
  const std::map<std::string, double> header = take_grid_header(text);
  const auto value_of = [&](const std::string& key, const std::string& other) {
    const auto found = header.find(header.count(key) > 0 ? key : other);
    if (found == header.end() || !std::isfinite(found->second)) {
      throw FileError("it is a grid of heights, but lacks ESRI's " + key +
                      ": convert it with 'gdal_translate -of AAIGrid'");
    }
    return found->second;
  };
  const Eigen::Array2d counts{value_of("ncols", ""), value_of("nrows", "")};
  const Eigen::Array2d cell{value_of("cellsize", "dx"), value_of("cellsize", "dy")};
  if (!(counts >= 1 && counts < 1e9 && counts == counts.floor() && cell > 0).all())
    throw FileError("the grid's ncols, nrows or cellsize is impossible");
  const auto columns = static_cast<std::size_t>(counts.x());
  const auto size = columns * static_cast<std::size_t>(counts.y());
  check_claim(size);
  const Eigen::Array2d first(value_of("xllcorner", "xllcenter") +
                                 cell.x() / 2 * static_cast<double>(header.count("xllcorner")),
                             value_of("yllcorner", "yllcenter") +
                                 cell.y() / 2 * static_cast<double>(header.count("yllcorner")));
  constexpr double kUsualNoData = -9999;
  const double no_data =
      header.count("nodata_value") > 0 ? header.at("nodata_value") : kUsualNoData;

  std::vector<double> coordinates;
  for (std::size_t k = 0; k < size; ++k) {
    const std::string_view word = take_word(text);
    if (word.empty()) fail_as_truncated(size, k, "cells");
    const std::optional<double> height = grid_number(word);
    if (!height) throw FileError("the height " + quote(word) + " is not a number");
    // The header and the cells may give the mark with different numbers of digits. No height is
    // anywhere near the largest integers or floats, which serve as marks.
    const bool is_huge = std::abs(no_data) > 1e9 || std::abs(*height) > 1e30;
    if (is_huge
            ? !(std::abs(*height) < 1e9)
            : !std::isfinite(*height) || std::abs(*height - no_data) <= 1e-6 * std::abs(*height))
      continue;
    const std::size_t row = k / columns;
    coordinates.insert(
        coordinates.end(),
        {first.x() + cell.x() * static_cast<double>(k % columns),
         first.y() + cell.y() * (counts.y() - 1 - static_cast<double>(row)), *height});
  }
  if (!take_word(text).empty())
    throw FileError("it holds more than the " + std::to_string(size) +
                    " cells that its header claims");
  PointFile file;
  file.points = points_of(coordinates);
  note_if_too_steep(file, (counts * cell).maxCoeff());
  return file;
}

}  // namespace pcl_ia::io
