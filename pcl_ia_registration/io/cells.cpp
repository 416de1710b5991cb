#include <pcl_ia_registration/io/cells.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace pcl_ia::io {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// The length of the first cell, which may hold the delimiter between quotes.
std::size_t cell_length(std::string_view line, char delimiter) {
  bool quoted = false;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (line[k] == '"') quoted = !quoted;
    if (!quoted && (line[k] == delimiter || (delimiter == ' ' && line[k] == '\t'))) return k;
  }
  return line.size();
}

/// Removes the marks from a whole part such as "-5.412.345". False if the groups are not thousands.
bool ungroup(std::string& number, char decimal) {
  const std::size_t first = number.find_first_not_of("+-");
  const std::size_t end =
      std::min(number.find_first_of(std::string{decimal, 'e', 'E'}), number.size());
  if (first >= end) return true;
  std::size_t digits = 0;
  bool grouped = false;
  for (std::size_t k = end; k-- > first;) {
    if (is_digit(number[k])) {
      ++digits;
      continue;
    }
    if (digits != 3 || std::string_view(".,' ").find(number[k]) == std::string_view::npos)
      return false;
    number.erase(k, 1);
    digits = 0;
    grouped = true;
  }
  return !grouped || (digits >= 1 && digits <= 3 && number[first] != '0');
}

constexpr char kInnerFeed = '\x1E';
constexpr char kInnerReturn = '\x1F';
constexpr std::string_view kCellEnds = ",;|\t \r\n";

/// The quote that ends the cell which the quote at `open` begins; npos if it begins none.
std::size_t closing_quote(const std::string& text, std::size_t open) {
  if (open > 0 && kCellEnds.find(text[open - 1]) == std::string_view::npos)
    return std::string::npos;
  std::size_t close = text.find('"', open + 1);
  while (close != std::string::npos && text[close + 1] == '"') close = text.find('"', close + 2);
  const bool ends_cell =
      close != std::string::npos &&
      (close + 1 == text.size() || kCellEnds.find(text[close + 1]) != std::string_view::npos);
  return ends_cell ? close : std::string::npos;
}

/// Spreadsheets evaluate these, even between quotes, unless an apostrophe comes first.
bool looks_like_formula(std::string_view text) {
  text = text.substr(std::min(text.find_first_not_of("' \t\r\n"), text.size()));
  return text.find_first_of("=+-@") == 0 && !number_of(text);
}

}  // namespace

std::string with_rows_joined(std::string text) {
  if (text.find('"') == std::string::npos) return text;
  std::string joined;
  std::size_t owed = 0;
  for (std::size_t at = 0; at < text.size();) {
    const bool is_comment = (at == 0 || text[at - 1] == '\n' || text[at - 1] == '\r') &&
                            (text[at] == '#' || text[at] == '%' || text.compare(at, 2, "//") == 0);
    const std::size_t close = text[at] == '"' ? closing_quote(text, at) : std::string::npos;
    if (is_comment) {
      const std::size_t end = std::min(text.find_first_of("\r\n", at), text.size());
      joined.append(text, at, end - at);
      at = end;
    } else if (close != std::string::npos) {
      for (; at <= close; ++at) {
        owed += text[at] == '\n' ? 1 : 0;
        joined += text[at] == '\n' ? kInnerFeed : text[at] == '\r' ? kInnerReturn : text[at];
      }
    } else {
      joined += text[at];
      if (text[at++] == '\n') joined.append(std::exchange(owed, 0), '\n');
    }
  }
  return joined;
}

std::string text_in(std::string_view cell) {
  if (!cell.empty() && cell[0] == '\'' && looks_like_formula(cell)) cell.remove_prefix(1);
  std::string text(cell);
  std::replace(text.begin(), text.end(), kInnerFeed, '\n');
  std::replace(text.begin(), text.end(), kInnerReturn, '\r');
  if (text.find('"') != std::string::npos) boost::replace_all(text, "\"\"", "\"");
  return text;
}

std::string cell_for(std::string text) {
  if (looks_like_formula(text)) text.insert(0, 1, '\'');
  if (!text.empty() && text.find_first_of(",;|\t \r\n\"") == std::string::npos &&
      text.back() != '\'')
    return text;
  boost::replace_all(text, "\"", "\"\"");
  return '"' + text + '"';
}

void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
  cells.clear();
  while (!trimmed(line).empty()) {
    if (delimiter == ' ') line = trimmed(line);
    const std::size_t length = cell_length(line, delimiter);
    std::string_view cell = trimmed(line.substr(0, length));
    if (cell.size() >= 3 && cell.substr(0, 2) == "=\"")
      cell.remove_prefix(1);  // A spreadsheet's text.
    if (cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'')) {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(cell);
    line.remove_prefix(std::min(length + 1, line.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::optional<double> cell_number(std::string_view cell, char decimal) {
  if (decimal == '.' || cell.find('.') == std::string_view::npos) {
    if (const std::optional<double> plain = number_of(cell)) return plain;
  }
  std::string number = lower_case(cell);
  for (const char* missing : {"na", "n/a", "#n/a", "null", "none"}) {
    if (number == missing) return std::numeric_limits<double>::quiet_NaN();
  }
  boost::replace_all(number, "\xE2\x88\x92", "-");  // The minus sign.
  boost::replace_all(number, "\xE2\x80\x99", "'");
  // No-break spaces, in UTF-8 and in the Latin code pages.
  for (const char* space : {"\xE2\x80\xAF", "\xC2\xA0", "\xA0"})
    boost::replace_all(number, space, " ");
  number = std::string(trimmed(number));
  if (!ungroup(number, decimal)) return std::nullopt;
  if (decimal == ',' && number.find('.') != std::string::npos) return std::nullopt;
  std::replace(number.begin(), number.end(), decimal, '.');
  return number_of(number);
}

bool is_numeric(std::string_view cell) {
  return cell_number(cell, '.') || cell_number(cell, ',');
}

char find_delimiter(const std::vector<std::string_view>& lines) {
  char best = ' ';
  double best_share = 0;
  std::vector<std::string_view> cells;
  // Of delimiters that do equally well the earlier wins: "1,5;2,5" is two numbers, not three.
  for (const char delimiter : {';', '|', '\t', ',', ' '}) {
    double share = 0;
    for (const std::string_view line : lines) {
      split_cells(line, delimiter, cells);
      // Whoever parts thousands by blanks has decimal commas, so "1,250 300,5" is two numbers.
      const bool may_group = delimiter != ',' || line.find('"') != std::string_view::npos;
      const auto numbers =
          static_cast<double>(std::count_if(cells.begin(), cells.end(), [&](std::string_view cell) {
            return (may_group || cell.find(' ') == std::string_view::npos) && is_numeric(cell);
          }));
      const auto filled =
          static_cast<double>(cells.size() - std::count(cells.begin(), cells.end(), ""));
      // Blanks also part the words of a label, so they must do clearly better.
      if (numbers >= 2) share += numbers / filled * (delimiter == ' ' ? 0.75 : 1);
    }
    if (share > best_share) {
      best_share = share;
      best = delimiter;
    }
  }
  return best;
}

}  // namespace pcl_ia::io
