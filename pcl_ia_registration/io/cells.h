#pragma once

// The cells of a text table: how a line is split, and how people write numbers.

#include <pcl_ia_registration/io/text.h>

namespace pcl_ia::io {

/// Splits at `delimiter`, or at runs of blanks if it is ' '. Cells lose their quotes and outer
/// blanks, and empty cells at the end are dropped.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

/// A number with `decimal` as its decimal mark. Thousands may be grouped by the other mark, a space
/// or an apostrophe. A spreadsheet's words for "no value" are NaN.
std::optional<double> cell_number(std::string_view cell, char decimal);

/// Whether the cell is a number with either decimal mark.
bool is_numeric(std::string_view cell);

/// The delimiter under which the most of these lines' cells are numbers.
char find_delimiter(const std::vector<std::string_view>& lines);

}  // namespace pcl_ia::io
