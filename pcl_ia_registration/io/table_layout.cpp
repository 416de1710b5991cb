#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>

namespace pcl_ia::io {
namespace {

using Cells = std::vector<std::string_view>;

[[noreturn]] void fail_at_line(std::size_t index, const std::string& cause) {
  throw FileError("line " + std::to_string(index + 1) + ": " + cause);
}

/// 'n' for each cell that is meant as a number, '-' for an empty one, 't' for text. An accountant's
/// "(2.5)" counts, so that it is reported and its column not passed over.
std::string pattern_of(const Cells& cells) {
  std::string pattern;
  for (const std::string_view cell : cells) {
    const std::size_t first = std::min(cell.find_first_not_of('('), cell.size());
    const std::string_view core = cell.substr(first, cell.find_last_not_of(")-") + 1 - first);
    pattern += cell.empty() ? '-' : is_numeric(core) ? 'n' : 't';
  }
  return pattern;
}

/// The runs of letters and digits of a column's name, in lower case and without a unit in brackets.
std::vector<std::string> name_parts(std::string_view name) {
  std::string spaced;
  char last = ' ';
  for (const char c : name.substr(0, name.find_first_of("(["))) {
    if (c >= 'A' && c <= 'Z' && last >= 'a' && last <= 'z') spaced += ' ';
    spaced +=
        std::isalnum(static_cast<unsigned char>(c)) != 0 || static_cast<unsigned char>(c) >= 0x80
            ? c
            : ' ';
    last = c;
  }
  spaced = lower_case(spaced);
  const Cells words = words_of(spaced);
  return {words.begin(), words.end()};
}

/// How surely a name means the axis: 3 for "x", 2 for "pos_x", 1 for "easting", else 0.
int axis_rank(std::string_view name, int axis) {
  const std::array<std::vector<std::string>, 3> others{
      {{"easting", "east", "e"},
       {"northing", "north", "n"},
       {"height", "elevation", "elev", "altitude", "alt", "up", "h"}}};
  const std::vector<std::string> parts = name_parts(name);
  const auto has = [&](const std::string& part) {
    return std::find(parts.begin(), parts.end(), part) != parts.end();
  };
  if (has(std::string(1, "xyz"[axis])))
    return parts.size() == 1 ? 3 : has("normal") || has("n") ? 0 : 2;
  return !parts.empty() && std::count(others[axis].begin(), others[axis].end(), parts[0]) > 0 ? 1
                                                                                              : 0;
}

/// The columns that the header names as x, y and perhaps z; none if it does not.
std::vector<std::size_t> named_coordinates(const std::vector<std::string>& names,
                                           std::size_t line) {
  std::vector<std::size_t> columns;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<int> ranks;
    ranks.reserve(names.size());
    for (const std::string& name : names) ranks.push_back(axis_rank(name, axis));
    const auto best = std::max_element(ranks.begin(), ranks.end());
    if (best == ranks.end() || *best == 0) break;
    if (std::count(ranks.begin(), ranks.end(), *best) > 1) {
      fail_at_line(line, std::string("more than one column could be ") + "xyz"[axis] +
                             ": rename the others");
    }
    columns.push_back(best - ranks.begin());
  }
  if (columns.size() < 2) columns.clear();
  return columns;
}

/// A header's names. Between blanks, a unit such as "(m)" belongs to the name before it.
std::vector<std::string> names_in(std::string_view line, char delimiter) {
  line.remove_prefix(std::min(line.find_first_not_of("#/%"), line.size()));
  Cells cells;
  split_cells(line, delimiter, cells);
  if (cells.size() == 1)
    split_cells(line, line.find(',') == std::string_view::npos ? ' ' : ',', cells);
  std::vector<std::string> names;
  for (const std::string_view cell : cells) {
    const bool is_unit = delimiter == ' ' && !names.empty() && cell.find_first_of("([") == 0;
    if (!is_unit) names.emplace_back(cell);
  }
  return names;
}

/// Whether a column holds whole numbers that rise by one from row to row.
bool counts_rows(const std::vector<Cells>& rows, std::size_t column) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::optional<std::size_t> number = count_of(rows[k][column]);
    if (!number || number != *count_of(rows[0][column]) + k) return false;
  }
  return rows.size() > 2;
}

/// Without names, the coordinates are the first columns of numbers, after any row number.
std::vector<std::size_t> unnamed_coordinates(const std::string& pattern,
                                             const std::vector<Cells>& rows,
                                             const TableLayout& layout) {
  const std::vector<std::string> ids{"id",     "index", "idx",  "no",   "nr",
                                     "number", "row",   "name", "label"};
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const std::vector<std::string> parts =
        name_parts(k < layout.names.size() ? layout.names[k] : "column");
    const bool is_id = parts.empty() || std::count(ids.begin(), ids.end(), parts.back()) > 0;
    if (pattern[k] == 'n' && !is_id) columns.push_back(k);
  }
  if (columns.size() < 2)
    fail_at_line(layout.preamble, "fewer than two columns could be coordinates");
  const bool has_fractions = std::any_of(rows.begin(), rows.end(), [&](const Cells& row) {
    return row[columns[1]].find_first_of(".,") != std::string_view::npos;
  });
  if (columns.size() > 2 && has_fractions && counts_rows(rows, columns[0])) {
    if (columns.size() == 3) {
      fail_at_line(
          layout.preamble,
          "the first column could be x or a row number: add a header such as 'id x y' or 'x y z'");
    }
    columns.erase(columns.begin());
  }
  columns.resize(std::min<std::size_t>(columns.size(), 3));
  if (columns.size() == 2 && columns[1] > columns[0] + 1) {
    fail_at_line(layout.preamble, "the column between its two numbers could be y: add a header");
  }
  return columns;
}

/// Looks upwards from the first row for a line that names the columns; units may lie in between.
void find_header(const std::vector<std::string_view>& lines, std::size_t width,
                 TableLayout& layout) {
  for (std::size_t k = layout.preamble; k-- > 0;) {
    const std::vector<std::string> names = names_in(lines[k], layout.delimiter);
    const std::vector<std::size_t> named = named_coordinates(names, k);
    if (named.empty()) {
      if (layout.names.empty() && names.size() == width && !is_remark(lines[k]))
        layout.names = names;
      continue;
    }
    if (names.size() < width || *std::max_element(named.begin(), named.end()) >= width ||
        (layout.delimiter == ' ' && names.size() != width)) {
      if (is_remark(lines[k]) || names.size() > width + 1)
        continue;  // Prose that mentions x and y.
      fail_at_line(k, "the header names " + std::to_string(names.size()) +
                          " columns, but the rows have " + std::to_string(width) + " cells" +
                          (layout.delimiter == ',' ? ": are the commas also decimal marks?" : ""));
    }
    layout.names = names;
    layout.header = lines[k];
    layout.coordinates = named;
    return;
  }
}

}  // namespace

bool is_remark(std::string_view line) {
  line = trimmed(line);
  const bool is_cell_error =
      line.substr(0, 4) == "#N/A" || line.substr(0, 8).find_first_of("!?") < line.find(' ');
  return line.empty() || (line[0] == '#' && !is_cell_error) || line[0] == '%' ||
         line.substr(0, 3) == "```" || line.substr(0, 2) == "//";
}

TableLayout find_layout(std::string_view text) {
  constexpr std::size_t kRowsExamined = 400;
  std::vector<std::string_view> lines;
  std::vector<std::string_view> filled;
  Lines reader(text);
  for (auto line = reader.next(); line && filled.size() < kRowsExamined; line = reader.next()) {
    lines.push_back(*line);
    if (!is_remark(*line)) filled.push_back(*line);
  }
  TableLayout layout;
  layout.delimiter = find_delimiter(filled);

  std::vector<Cells> cells(lines.size());
  std::vector<std::string> patterns(lines.size());
  std::map<std::string, std::size_t> votes;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (!is_remark(lines[k])) split_cells(lines[k], layout.delimiter, cells[k]);
    patterns[k] = pattern_of(cells[k]);
    if (std::count(patterns[k].begin(), patterns[k].end(), 'n') >= 2) ++votes[patterns[k]];
  }
  if (votes.empty())
    throw FileError("no line holds two or more numbers: is this a table of points?");
  const std::string usual =
      std::max_element(votes.begin(), votes.end(), [](const auto& a, const auto& b) {
        return std::pair(a.second, a.first.size()) < std::pair(b.second, b.first.size());
      })->first;

  // A faulty first row must be reported as one. A title may hold numbers too, but whole ones.
  const auto is_row = [&](std::size_t k) {
    const std::size_t first = usual.find('n');
    const auto numbers = std::count(patterns[k].begin(), patterns[k].end(), 'n');
    if (numbers < 2 || first >= patterns[k].size()) return false;
    const bool has_fraction = cells[k].back().find_first_of(".,") != std::string_view::npos;
    return patterns[k][first] == 'n' || numbers > 2 || layout.delimiter != ' ' || has_fraction;
  };
  while (!is_row(layout.preamble)) ++layout.preamble;
  std::vector<Cells> rows;
  layout.fewest_cells = usual.size();
  std::size_t width = usual.size();
  for (std::size_t k = layout.preamble; k < lines.size(); ++k) {
    if (patterns[k] == usual) rows.push_back(cells[k]);
  }

  find_header(lines, width, layout);
  if (layout.coordinates.empty()) layout.coordinates = unnamed_coordinates(usual, rows, layout);
  // Between blanks a missing cell shifts the others, so every row must be whole.
  if (layout.delimiter != ' ')
    layout.fewest_cells =
        *std::max_element(layout.coordinates.begin(), layout.coordinates.end()) + 1;
  width = std::max(width, layout.names.size());
  layout.names.resize(width);
  for (std::size_t k = 0; k < width; ++k) {
    if (layout.names[k].empty()) layout.names[k] = "column" + std::to_string(k + 1);
  }
  return layout;
}

}  // namespace pcl_ia::io
