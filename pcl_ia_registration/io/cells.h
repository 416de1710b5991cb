#pragma once

// The cells of a text table: how a line is split, and how people write numbers.

#include <pcl_ia_registration/io/text.h>

namespace pcl_ia::io {

/// Splits at `delimiter`, or at runs of blanks if it is ' '. Cells lose their quotes and outer
/// blanks, and empty cells at the end are dropped.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

/// Puts each row on one line, by marks in place of the line ends within its quoted cells. Empty
/// lines follow such a row, so that later ones keep their numbers.
std::string with_rows_joined(std::string text);

/// What a cell says, without the marks that with_rows_joined() and cell_for() add.
std::string text_in(std::string_view cell);

/// A cell that any reader takes as this text, and no spreadsheet as a formula.
std::string cell_for(std::string text);

/// A number with `decimal` as its decimal mark. Thousands may be grouped by the other mark, a space
/// or an apostrophe. A spreadsheet's words for "no value" are NaN.
std::optional<double> cell_number(std::string_view cell, char decimal);

/// Whether the cell is a number with either decimal mark.
bool is_numeric(std::string_view cell);

/// The delimiter under which the most of these lines' cells are numbers.
char find_delimiter(const std::vector<std::string_view>& lines);

}  // namespace pcl_ia::io
