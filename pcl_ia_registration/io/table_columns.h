#pragma once

// Which columns of a table are the coordinates.

#include <pcl_ia_registration/io/table_layout.h>

namespace pcl_ia::io {

using Cells = std::vector<std::string_view>;

/// `index` counts from 0.
[[noreturn]] void fail_at_line(std::size_t index, const std::string& cause);
[[noreturn]] void refuse_angles(std::size_t line);

struct NamedCoordinates {
  /// Of x, y and perhaps z; none if the header does not name them.
  std::vector<std::size_t> columns{};
  /// A name has a word of unknown meaning, and other columns could be meant.
  bool is_guess = false;
};

/// By the header on this line. `pattern` has an 'n' for each column of numbers.
NamedCoordinates named_coordinates(const std::vector<std::string>& names,
                                   const std::string& pattern, std::size_t line);

/// Without such names, they are the first columns of numbers, after any row number.
std::vector<std::size_t> unnamed_coordinates(const std::string& pattern,
                                             const std::vector<Cells>& rows,
                                             const TableLayout& layout);

}  // namespace pcl_ia::io
