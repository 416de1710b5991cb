#include <pcl_ia_registration/io/cells.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <limits>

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

}  // namespace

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
      const auto numbers =
          static_cast<double>(std::count_if(cells.begin(), cells.end(), is_numeric));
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
