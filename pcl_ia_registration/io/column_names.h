#pragma once

// What the name of a table's column says of it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pcl_ia::io {

/// How surely a name means a coordinate, in rising order.
enum class AxisRank {
  none,
  lettered,   ///< "dX", "s_x": a letter before the axis mostly marks a difference or a deviation.
  qualified,  ///< "laser_x": the other word may mean anything.
  described,  ///< "x (map)", "ortho height", "px"
  initial,    ///< "e"
  compass,    ///< "easting", "height"
  place,      ///< "pos_x", "Points:0"
  plain,      ///< "x", "X [m]"
};

struct AxisName {
  AxisRank rank = AxisRank::none;
  /// The name without its axis and unit. The columns of one vector share it.
  std::vector<std::string> family{};
  /// It is a surveyor's word, and not x, y or z.
  bool is_by_compass = false;
};

class ColumnName {
 public:
  explicit ColumnName(std::string_view name);

  /// `axis` is 0, 1 or 2.
  AxisName as_axis(int axis) const;
  /// It says that the column is something else than a coordinate.
  bool is_attribute() const;
  bool is_longitude_or_latitude() const;
  /// That, or in degrees.
  bool is_angle() const;
  /// The length of its unit, if it states one.
  std::optional<double> metres() const { return metres_; }

 private:
  /// The runs of letters and digits, in lower case and without the unit.
  std::vector<std::string> words_;
  /// Those before any bracket.
  std::vector<std::string> outer_words_;
  std::optional<double> metres_;
  /// The column says how sure a coordinate is, or how it changes.
  bool is_deviation_ = false;
};

}  // namespace pcl_ia::io
