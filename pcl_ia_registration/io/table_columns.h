#pragma once

// Which columns of a table are the coordinates.

#include <pcl_ia_registration/io/table_layout.h>

namespace pcl_ia::io {

using Cells = std::vector<std::string_view>;

/// `index` counts from 0.
[[noreturn]] void fail_at_line(std::size_t index, const std::string& cause);

/// The columns that the header on this line names as x, y and perhaps z; none if it does not.
std::vector<std::size_t> named_coordinates(const std::vector<std::string>& names, std::size_t line);

/// Without such names, they are the first columns of numbers, after any row number. `pattern` has
/// an 'n' for each column of numbers in these rows.
std::vector<std::size_t> unnamed_coordinates(const std::string& pattern,
                                             const std::vector<Cells>& rows,
                                             const TableLayout& layout);

}  // namespace pcl_ia::io
