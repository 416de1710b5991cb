#pragma once

#include <optional>
#include <string>

namespace pcl_ia::io {

constexpr double kMetresAFoot = 0.3048;

/// What a survey file says its coordinates mean, as LAS stores it. There is no database of systems
/// here, so only what the file spells out is known.
struct CoordinateSystem {
  /// GeoTIFF's directory of keys, and the doubles and the text that those point into.
  std::string keys;
  std::string doubles;
  std::string text;
  /// Well-known text, of version 1 or 2. It overrules the keys.
  std::string wkt;
  /// In metres, from a table's header. Units alone name no system, and no writer stores them.
  std::optional<double> unit_across{};
  std::optional<double> unit_up{};

  bool is_known() const { return !keys.empty() || !wkt.empty(); }
  bool operator==(const CoordinateSystem& other) const {
    return keys == other.keys && doubles == other.doubles && text == other.text && wkt == other.wkt;
  }

  /// x and y are longitude and latitude.
  bool is_geographic() const;
  /// The length of a unit of x and y, and of z.
  std::optional<double> metres_across() const;
  std::optional<double> metres_up() const;
};

/// If both lengths are known and differ, in words such as "feet against metres".
std::optional<std::string> clash_of(std::optional<double> one, std::optional<double> other);

}  // namespace pcl_ia::io
