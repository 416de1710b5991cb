#pragma once

#include <pcl_ia_registration/io/cells.h>

#include <algorithm>

namespace pcl_ia::io {

/// What the columns of a text table are, as its first few hundred lines show.
struct TableLayout {
  char delimiter = ' ';
  /// How many lines come before the first row of numbers.
  std::size_t preamble = 0;
  /// One for each column; made up where the table has no header.
  std::vector<std::string> names;
  std::string_view header;
  /// The fewest cells that a whole row has.
  std::size_t fewest_cells = 0;
  /// The columns of x, y and, unless the table is 2D, z.
  std::vector<std::size_t> coordinates;
  /// What of that neither the header nor the user said, as clauses for note_guess().
  std::vector<std::string> guesses;

  /// The first column is no coordinate.
  bool may_have_ids() const { return std::count(coordinates.begin(), coordinates.end(), 0) == 0; }
  /// The cells of a line that begins as a comment does, but with an id such as #12.
  bool has_row_in(std::string_view line, std::vector<std::string_view>& cells) const;
};

/// Throws FileError if there is no table, or it could be read in two ways.
TableLayout find_layout(std::string_view text, const Columns& chosen);

/// Empty, or a comment.
bool is_remark(std::string_view line);

}  // namespace pcl_ia::io
