#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/meanings.h>
#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace pcl_ia::io {
namespace {

/// The label of a spreadsheet's closing row, which is no point.
bool is_summary(std::string_view cell) {
  if (cell.empty() || cell[0] <= '9') return false;
  const std::string label = lower_case(cell.substr(0, cell.find(':')));
  return label == "total" || label == "sum" || label == "mean" || label == "average";
}

/// How many lines could be points or not, by what they were taken for.
struct DoubtfulRows {
  std::size_t points = 0;
  std::size_t comments = 0;
  std::size_t summaries = 0;

  void note_in(PointFile& file) const {
    const auto note = [&](std::size_t count, const char* what) {
      if (count > 0) file.notes.push_back(std::to_string(count) + what);
    };
    if (points < file.size())
      note(points, " rows that begin with # are taken as points with such an id");
    note(comments, " rows that begin with #, % or // are taken as comments");
    note(summaries, " rows labelled as a total or a mean are not taken as points");
  }
};

/// Calls `visit(cells, lines)` for each row of points, and checks any counts that a .pts file has.
template <typename Visit>
DoubtfulRows for_each_row(std::string_view text, const TableLayout& layout, const Visit& visit) {
  Lines lines(text);
  std::vector<std::string_view> cells;
  std::size_t claimed = 0;
  std::size_t held = 0;
  DoubtfulRows doubtful;
  for (std::size_t index = 0; const std::optional<std::string_view> line = lines.next(); ++index) {
    if (*line == layout.header) continue;
    const bool has_id = is_remark(*line);
    if (has_id) {
      const RemarkKind kind = layout.kind_of(*line, index, cells);
      doubtful.comments += kind == RemarkKind::like_a_row ? 1 : 0;
      if (kind != RemarkKind::row) continue;
      ++doubtful.points;  // Its cells are split already.
    } else {
      split_cells(*line, layout.delimiter, cells);
    }
    const std::optional<std::size_t> count = cells.size() == 1 ? count_of(cells[0]) : std::nullopt;
    const bool begins_block = count && (index < layout.preamble ? index + 1 == layout.preamble
                                                                : claimed > 0 && held == claimed);
    if (begins_block) check_claim(claimed += std::min(*count, 1000 * kMostPoints));
    if (begins_block || cells.empty() || (index < layout.preamble && !has_id)) continue;
    if (is_summary(cells[0])) {
      ++doubtful.summaries;
      continue;
    }
    if (cells.size() < layout.fewest_cells || cells.size() > layout.names.size()) {
      lines.fail(quote(*line) + " has " + std::to_string(cells.size()) +
                 " cells, but the table has " + std::to_string(layout.names.size()) + " columns");
    }
    cells.resize(layout.names.size());
    visit(cells, lines);
    ++held;
  }
  if (held < claimed) fail_as_truncated(claimed, held, "points");
  return doubtful;
}

/// "1,234" alone does not say which mark it has, so every coordinate is asked.
char find_decimal_mark(std::string_view text, const TableLayout& layout) {
  if (text.find(',') == std::string_view::npos) return '.';
  char mark = 0;
  std::optional<Lines> doubt;
  bool always_comma = true;
  for_each_row(text, layout, [&](const std::vector<std::string_view>& cells, const Lines& lines) {
    for (const std::size_t column : layout.coordinates) {
      if (mark != 0) return;
      const bool has_comma = cells[column].find(',') != std::string_view::npos;
      always_comma = always_comma && has_comma;
      const bool by_point = cell_number(cells[column], '.').has_value();
      if (by_point != cell_number(cells[column], ',').has_value()) mark = by_point ? '.' : ',';
      if (has_comma && !doubt) doubt = lines;
    }
  });
  if (mark != 0) return mark;
  if (!doubt) return '.';
  if (layout.delimiter == ';' || always_comma) return ',';
  doubt->fail(
      "a comma could be a decimal mark or part thousands: save the table with decimal points");
}

constexpr std::size_t kLongestExact = 15;

/// Whole numbers that a double would round, such as time stamps in nanoseconds.
bool settle_as_longs(Field& field) {
  bool has_long = false;
  for (const std::string& cell : field.text) {
    if (!count_of(cell)) return false;
    has_long = has_long || cell.size() > kLongestExact;
  }
  if (!has_long) return false;
  field.type = {'U', 8};
  for (const std::string& cell : field.text) field.append(cell);
  field.text.clear();
  return true;
}

/// A column of numbers becomes one; any other keeps its text.
void settle_type(Field& field, char decimal) {
  if (settle_as_longs(field)) return;
  field.type = {'F', 8};
  bool fits_float = true;
  for (const std::string& cell : field.text) {
    const std::optional<double> number =
        cell.empty() ? std::numeric_limits<double>::quiet_NaN() : cell_number(cell, decimal);
    const auto digits =
        std::count_if(cell.begin(), cell.end(), [](char c) { return c >= '0' && c <= '9'; });
    // Seconds since 1970 with their nanoseconds have more digits than a double.
    const bool is_rounded = digits > 17 && cell.find_first_of("eE") == std::string::npos &&
                            cell.find_first_of(".,") > 8;
    if (!number || is_rounded || (cell.size() > kLongestExact && count_of(cell)))
      return field.bytes.clear();
    field.append(*number);
    fits_float = fits_float && (std::isnan(*number) || number_of(text_of(*number, true)) == number);
  }
  Field narrow{field.name, {'F', 4}};
  for (std::size_t k = 0; fits_float && k < field.text.size(); ++k) narrow.append(field.value(k));
  field.text.clear();
  if (fits_float) field = std::move(narrow);
}

}  // namespace

PointFile parse_table(const std::string& bytes, const Columns& columns, bool is_pts) {
  const std::string text = with_rows_joined(decode_text(bytes));
  if (text.find('\0') != std::string::npos)
    throw FileError("it holds binary data: is this a text table?");
  if (columns.empty() && is_height_grid(text)) return parse_height_grid(text);
  const TableLayout layout = find_layout(text, columns);
  const char decimal = find_decimal_mark(text, layout);

  PointFile file;
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    if (std::count(layout.coordinates.begin(), layout.coordinates.end(), column) > 0) continue;
    others.push_back(column);
    file.fields.push_back({layout.names[column], {}});
  }
  std::vector<double> coordinates;
  const DoubtfulRows doubtful = for_each_row(
      text, layout, [&](const std::vector<std::string_view>& cells, const Lines& lines) {
        for (const std::size_t column : layout.coordinates) {
          const std::optional<double> number = cell_number(cells[column], decimal);
          if (cells[column].empty())
            lines.fail("the cell of column " + quote(layout.names[column]) + " is empty");
          if (!number) {
            lines.fail(quote(cells[column]) +
                       (is_numeric(cells[column]) ? " has another decimal mark than the rows before"
                                                  : " is not a number"));
          }
          coordinates.push_back(*number);
        }
        if (layout.coordinates.size() == 2) coordinates.push_back(0);
        for (std::size_t k = 0; k < others.size(); ++k)
          file.fields[k].text.push_back(text_in(cells[others[k]]));
      });
  file.points = points_of(coordinates);
  const auto is_unused = [](const Field& field) {
    return std::all_of(field.text.begin(), field.text.end(),
                       [](const std::string& cell) { return cell.empty(); });
  };
  file.fields.erase(std::remove_if(file.fields.begin(), file.fields.end(), is_unused),
                    file.fields.end());
  for (Field& field : file.fields) settle_type(field, decimal);
  std::vector<std::string> clauses = layout.guesses;
  doubtful.note_in(file);
  file.system.unit_across = layout.unit_of(0);
  file.system.unit_up = layout.unit_of(2);
  if (!name_every_column(columns)) {
    for (const std::string& clause : guess_meanings(file, is_pts)) clauses.push_back(clause);
  }
  note_guess(file, clauses);
  return file;
}

}  // namespace pcl_ia::io
