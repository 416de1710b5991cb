// ESRI's text grids: a header, and then a height for each cell, row by row from the north.

#include <pcl_ia_registration/io/cells.h>
#include <pcl_ia_registration/io/formats.h>

#include <cmath>
#include <map>

namespace pcl_ia::io {
namespace {

std::optional<double> grid_number(std::string_view word) {
  const std::optional<double> number = number_of(word);
  return number ? number : cell_number(word, ',');
}

/// Takes the header's names and values off the front.
std::map<std::string, double> take_grid_header(std::string_view& text) {
  std::map<std::string, double> header;
  for (std::string_view rest = text;; text = rest) {
    const std::string_view key = take_word(rest);
    if (key.empty() || grid_number(key)) return header;
    const std::optional<double> value = grid_number(take_word(rest));
    if (!value) throw FileError("the grid's " + quote(key) + " is not followed by a number");
    header[lower_case(key)] = *value;
  }
}

}  // namespace

bool is_height_grid(std::string_view text) {
  const std::string key = lower_case(take_word(text));
  const bool has_value = grid_number(take_word(text)).has_value();
  return has_value && (key == "ncols" || key == "nrows" || key == "xllcorner" ||
                       key == "xllcenter" || key == "north:" || key == "dsaa");
}

PointFile parse_height_grid(std::string_view text) {
  const std::map<std::string, double> header = take_grid_header(text);
  const auto value_of = [&](const std::string& key, const std::string& other) {
    const auto found = header.find(header.count(key) > 0 ? key : other);
    if (found == header.end() || !std::isfinite(found->second)) {
      throw FileError("it is a grid of heights, but lacks ESRI's " + key +
                      ": convert it with 'gdal_translate -of AAIGrid'");
    }
    return found->second;
  };
  const Eigen::Array2d counts(value_of("ncols", ""), value_of("nrows", ""));
  const Eigen::Array2d cell(value_of("cellsize", "dx"), value_of("cellsize", "dy"));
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
    // The header may give the mark with more digits than the cells do.
    if (std::isnan(*height) || std::abs(*height - no_data) <= 1e-6 * std::abs(no_data)) continue;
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
  file.points = Eigen::Matrix3Xd::Map(coordinates.data(), 3,
                                      static_cast<Eigen::Index>(coordinates.size() / 3));
  return file;
}

}  // namespace pcl_ia::io
