#include <pcl_ia_registration/io/table_layout.h>

#include <pcl_ia_registration/io/column_names.h>
#include <pcl_ia_registration/io/meanings.h>
#include <pcl_ia_registration/io/table_columns.h>

#include <algorithm>
#include <map>

namespace pcl_ia::io {
namespace {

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

enum class Units { dropped, kept };

/// A header's names. Between blanks, a unit such as "(m)" belongs to the name before it.
std::vector<std::string> names_in(std::string_view line, char delimiter, Units units) {
  line.remove_prefix(std::min(line.find_first_not_of("#/%"), line.size()));
  Cells cells;
  split_cells(line, delimiter, cells);
  if (cells.size() == 1)
    split_cells(line, line.find(',') == std::string_view::npos ? ' ' : ',', cells);
  std::vector<std::string> names;
  for (const std::string_view cell : cells) {
    const bool is_unit = delimiter == ' ' && !names.empty() && cell.find_first_of("([") == 0;
    if (!is_unit) names.push_back(text_in(cell));
    if (is_unit && units == Units::kept) names.back() += text_in(cell);
  }
  return names;
}

/// Looks upwards from the first row for a line that names the columns; units may lie in between.
/// Returns whether it leaves no doubt which are the coordinates.
bool find_header(const std::vector<std::string_view>& lines, const std::string& pattern,
                 bool is_chosen, TableLayout& layout) {
  const std::size_t width = pattern.size();
  for (std::size_t k = layout.preamble; k-- > 0;) {
    const std::vector<std::string> names = names_in(lines[k], layout.delimiter, Units::dropped);
    const std::vector<std::string> titles = names_in(lines[k], layout.delimiter, Units::kept);
    const auto [named, is_guess] =
        is_chosen ? NamedCoordinates() : named_coordinates(titles, pattern, k);
    if (named.empty()) {
      if (layout.names.empty() && names.size() == width && (is_chosen || !is_remark(lines[k]))) {
        layout.names = names;
        layout.header = lines[k];
      }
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
    for (const std::size_t column : named) {
      if (ColumnName(titles[column]).is_angle()) refuse_angles(k);
    }
    layout.names = names;
    layout.header = lines[k];
    layout.coordinates = named;
    return !is_guess;
  }
  return false;
}

/// What follows a # at the start of a line, up to the first blank or delimiter.
std::string_view hashed_word(std::string_view line) {
  line = trimmed(line);
  if (line.empty() || line[0] != '#') return {};
  return line.substr(0, line.find_first_of(" \t,;|")).substr(1);
}

bool has_hash_id(std::string_view line) {
  const std::string_view word = hashed_word(line);
  return word.find_first_of("0123456789") != std::string_view::npos &&
         word.find('.') == std::string_view::npos;
}

/// A data frame whose columns have no names numbers them from 0, after an empty cell for its index.
/// Its floats have a decimal mark, which tells that row from a point. A row that is only like that,
/// such as 1,2,3, stays a point and is noted.
void find_numbered_header(const std::vector<std::string_view>& lines,
                          const std::vector<Cells>& cells, TableLayout& layout) {
  constexpr std::size_t kFewRows = 20;
  const Cells& first = cells[layout.preamble];
  const std::size_t index = first[0].empty() ? 1 : 0;
  const double start = first[index] == "1" ? 1 : 0;
  bool is_exact = start == 0;
  for (std::size_t k = index; k < first.size(); ++k) {
    if (number_of(first[k]) != start + static_cast<double>(k - index)) return;
    is_exact = is_exact && count_of(first[k]);
  }
  // Below names or a count of the points, it is a point.
  const Cells above = layout.preamble > 0 ? cells[layout.preamble - 1] : Cells();
  if (above.size() >= first.size() || (above.size() == 1 && count_of(above[0]))) return;
  std::size_t rows = 0;
  std::size_t whole = 0;
  for (std::size_t k = layout.preamble + 1; k < cells.size(); ++k) {
    if (cells[k].size() < index + 2) continue;
    ++rows;
    whole += count_of(cells[k][index]) || count_of(cells[k][index + 1]) ? 1 : 0;
  }
  if (rows == 0) return;
  if (!is_exact || (kFewRows * whole > rows && index == 0)) {
    // Many a short list that was typed begins so.
    if ((rows >= kFewRows && first.size() > 2) || (is_exact && layout.delimiter != ' '))
      layout.guesses.push_back("its first row, " + quote(lines[layout.preamble]) + ", as a point");
    return;
  }
  layout.guesses.emplace_back("its first row as the columns' numbers");
  layout.header = lines[layout.preamble++];
  for (std::size_t k = 0; k < first.size(); ++k)
    layout.names.push_back(k < index ? "index" : made_up_name(k));
}

}  // namespace

std::optional<double> TableLayout::unit_of(std::size_t axis) const {
  const std::vector<std::string> titles = names_in(header, delimiter, Units::kept);
  if (axis >= coordinates.size() || coordinates[axis] >= titles.size()) return std::nullopt;
  return ColumnName(titles[coordinates[axis]]).metres();
}

RemarkKind TableLayout::kind_of(std::string_view remark, std::size_t index,
                                std::vector<std::string_view>& cells) const {
  const bool is_below = header.empty() ? index >= preamble : remark.data() > header.data();
  const bool has_id = has_hash_id(remark) || (is_below && !hashed_word(remark).empty());
  if (!has_id && !is_below && !header.empty()) return RemarkKind::prose;
  split_cells(remark, delimiter, cells);
  if (cells.empty()) return RemarkKind::prose;
  const bool is_whole = cells.size() >= fewest_cells && cells.size() <= names.size();
  const auto numbers = static_cast<std::size_t>(
      std::count_if(coordinates.begin(), coordinates.end(), [&](std::size_t column) {
        return column == 0 || (column < cells.size() && is_numeric(cells[column]));
      }));
  const bool fits = is_whole && numbers == coordinates.size();
  if (std::count(coordinates.begin(), coordinates.end(), 0) > 0)
    return fits && has_hash_id(remark) ? RemarkKind::like_a_row : RemarkKind::prose;
  if (fits) return has_id ? RemarkKind::row : RemarkKind::like_a_row;
  // A faulty row must be reported as one. Between blanks, prose has cells too.
  const bool is_faulty = is_below && has_hash_id(remark) &&
                         cells[0].substr(1) == hashed_word(remark) &&
                         (delimiter == ' ' ? is_whole && numbers > 1 : is_whole || numbers > 0);
  return is_faulty ? RemarkKind::row : RemarkKind::prose;
}

bool is_remark(std::string_view line) {
  line = trimmed(line);
  const bool is_cell_error =
      line.substr(0, 4) == "#N/A" || line.substr(0, 8).find_first_of("!?") < line.find(' ');
  return line.empty() || (line[0] == '#' && !is_cell_error) || line[0] == '%' ||
         line.substr(0, 3) == "```" || line.substr(0, 2) == "//";
}

TableLayout find_layout(std::string_view text, const Columns& chosen) {
  constexpr std::size_t kRowsExamined = 400;
  std::vector<std::string_view> lines;
  std::vector<std::string_view> filled;
  // Lines that begin like #12 are rows if nearly all do, or else must fit the others' layout.
  std::size_t plain = 0;
  std::size_t numeric = 0;
  std::size_t hashed = 0;
  Lines reader(text);
  for (auto line = reader.next(); line && plain + hashed < kRowsExamined; line = reader.next()) {
    lines.push_back(*line);
    hashed += has_hash_id(*line) ? 1 : 0;
    plain += is_remark(*line) ? 0 : 1;
    numeric +=
        !is_remark(*line) && line->find_first_of("0123456789") != std::string_view::npos ? 1 : 0;
  }
  const auto is_filled = [&](std::string_view line) {
    return !is_remark(line) || (numeric < 2 && hashed > numeric && has_hash_id(line));
  };
  std::copy_if(lines.begin(), lines.end(), std::back_inserter(filled), is_filled);
  TableLayout layout;
  layout.delimiter = find_delimiter(filled);

  std::vector<Cells> cells(lines.size());
  std::vector<std::string> patterns(lines.size());
  std::map<std::string, std::size_t> votes;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (is_filled(lines[k])) split_cells(lines[k], layout.delimiter, cells[k]);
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
  find_numbered_header(lines, cells, layout);
  std::vector<Cells> rows;
  layout.fewest_cells = usual.size();
  for (std::size_t k = layout.preamble; k < lines.size(); ++k) {
    if (patterns[k] == usual) rows.push_back(cells[k]);
  }

  const bool is_named = layout.header.empty() && find_header(lines, usual, !chosen.empty(), layout);
  if (layout.coordinates.empty() && chosen.empty())
    layout.coordinates = unnamed_coordinates(usual, rows, layout);
  const std::size_t width = std::max(usual.size(), layout.names.size());
  layout.names.resize(width);
  for (std::size_t k = 0; k < width; ++k) {
    if (layout.names[k].empty()) layout.names[k] = made_up_name(k);
  }
  if (!chosen.empty()) layout.coordinates = apply_columns(chosen, layout.names);
  const std::size_t axes = layout.coordinates.size();
  const bool had_choice =
      static_cast<std::size_t>(std::count(usual.begin(), usual.end(), 'n')) > axes;
  if (had_choice && chosen.empty() && (!is_named || axes == 2))
    layout.guesses.push_back(
        taken_as(layout.coordinates, axes == 2 ? "x and y, with z = 0" : "x, y, z"));
  // Between blanks a missing cell shifts the others, so every row must be whole.
  if (layout.delimiter != ' ')
    layout.fewest_cells =
        *std::max_element(layout.coordinates.begin(), layout.coordinates.end()) + 1;
  return layout;
}

}  // namespace pcl_ia::io
