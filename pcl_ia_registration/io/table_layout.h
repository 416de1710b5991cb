#pragma once

#include <pcl_ia_registration/io/cells.h>

namespace pcl_ia::io {

enum class RemarkKind {
  prose,
  like_a_row,  ///< It has a row's cells, but is likelier a row that was commented out.
  row,         ///< It begins with an id such as #12.
};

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

  /// In metres, if the header states it.
  std::optional<double> unit_of(std::size_t axis) const;
  /// Of the line with this index, which begins as a comment does. `cells` is scratch space.
  RemarkKind kind_of(std::string_view remark, std::size_t index,
                     std::vector<std::string_view>& cells) const;
};

/// Throws FileError if there is no table, or it could be read in two ways.
TableLayout find_layout(std::string_view text, const Columns& chosen);

/// Empty, or a comment.
bool is_remark(std::string_view line);

}  // namespace pcl_ia::io
