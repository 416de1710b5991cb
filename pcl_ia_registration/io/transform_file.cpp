#include <pcl_ia_registration/io/transform_file.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>
#include <limits>

namespace pcl_ia::io {
namespace {

constexpr std::string_view kLabel = "transformation";

/// Without the "T =" and the "np.array(" of a matrix that was copied from a program.
std::string_view without_code(std::string_view text) {
  constexpr std::size_t kLongestCode = 80;
  const std::string_view before =
      text.substr(0, text.substr(0, kLongestCode).find_first_of("[\r\n"));
  const bool is_code = text.substr(before.size(), 1) == "[" && !is_remark(before) &&
                       (trimmed(before).back() == '=' || before.back() == '(');
  return is_code ? text.substr(before.size()) : text;
}

/// What follows the label here, if a matrix does.
std::optional<std::string_view> matrix_labelled_at(std::string_view text, std::size_t at) {
  constexpr std::string_view kMarks = "\"':=,; \t\r\n";
  if (text.substr(at, kLabel.size()) != kLabel ||
      (at > 0 && text[at - 1] != '{' && kMarks.find(text[at - 1]) == std::string_view::npos))
    return std::nullopt;
  text.remove_prefix(at + kLabel.size());
  text = without_code(text.substr(std::min(text.find_first_not_of(kMarks), text.size())));
  if (text.substr(0, 1).find_first_of("[({+-.#0123456789") != 0) return std::nullopt;
  return text;
}

/// The text from the labelled matrix that is nested least deeply, by brackets or else by
/// indentation. In an answer, whatever the order of its keys, the others are runners-up or copies.
std::optional<std::string_view> outermost_matrix(std::string_view text) {
  using Nesting = std::pair<int, std::size_t>;
  std::optional<std::string_view> outermost;
  Nesting least{std::numeric_limits<int>::max(), 0};
  bool is_tied = false;
  int depth = 0;
  bool is_quoted = false;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (is_remark(*line)) continue;
    const std::size_t start = line->data() - text.data();
    for (std::size_t column = 0; column < line->size(); ++column) {
      const char c = (*line)[column];
      if (is_quoted && c == '\\') {
        column += 1;
      } else if (c == '"') {
        is_quoted = depth > 0 && !is_quoted;
      } else if (!is_quoted && (c == '[' || c == '{' || c == ']' || c == '}')) {
        depth = std::max(0, depth + (c == '[' || c == '{' ? 1 : -1));
      } else if (const auto matrix = matrix_labelled_at(text, start + column);
                 matrix && (!is_quoted || text[start + column - 1] == '"')) {
        const Nesting nesting{depth, depth > 0 ? 0 : column};
        if (nesting <= least) is_tied = nesting == least;
        if (nesting < least) outermost = matrix;
        least = std::min(least, nesting);
      }
    }
  }
  // Of whole answers that follow one another, the first is taken.
  if (is_tied && least.first > 1)
    throw FileError("the JSON object has several transformations, and none of its own");
  return outermost;
}

struct Numbers {
  std::vector<double> values;
  /// The word that ended them.
  std::optional<std::string> stray;
};

Numbers numbers_in(std::string text, bool has_decimal_commas) {
  for (char& c : text) {
    if (c == ',') c = has_decimal_commas ? '.' : ' ';
    if (std::string_view("[](){}\":;").find(c) != std::string_view::npos) c = ' ';
  }
  Numbers numbers;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (is_remark(*line)) continue;
    for (const std::string_view word : words_of(*line)) {
      const std::optional<double> number = number_of(word);
      if (!number) return {numbers.values, quote(word)};
      numbers.values.push_back(*number);
    }
  }
  return numbers;
}

/// With `may_go_on`, other text may follow the numbers.
std::vector<Eigen::Matrix4d> parse_transforms(std::string_view text, std::size_t count,
                                              bool may_go_on = false) {
  const auto fit = [&](const Numbers& numbers) {
    return (may_go_on || !numbers.stray) &&
           (numbers.values.size() == 16 * count || numbers.values.size() == 12 * count);
  };
  // Commas part numbers, unless they can all be decimal marks.
  Numbers numbers = numbers_in(std::string(text), true);
  if (text.find('.') != std::string_view::npos || numbers.stray || !fit(numbers))
    numbers = numbers_in(std::string(text), false);
  if (!fit(numbers) && numbers.stray)
    throw FileError(*numbers.stray + " is not a number of a transformation matrix");
  if (!fit(numbers)) {
    throw FileError("it holds " + std::to_string(numbers.values.size()) + " numbers, but " +
                    (count == 1
                         ? "a transformation has 16, or 12 without its last row"
                         : "each of the " + std::to_string(count) + " scans needs 16, or each 12"));
  }
  const std::size_t each = numbers.values.size() / count;
  std::vector<Eigen::Matrix4d> transforms(count, Eigen::Matrix4d::Identity());
  for (std::size_t k = 0; k < numbers.values.size(); ++k)
    transforms[k / each](k % each / 4, k % 4) = numbers.values[k];
  return transforms;
}

}  // namespace

Eigen::Matrix4d parse_transform(const std::string& bytes) {
  const std::string text = decode_text(bytes);
  const std::optional<std::string_view> labelled = outermost_matrix(text);
  return parse_transforms(labelled.value_or(without_code(text)), 1, labelled.has_value()).front();
}

Eigen::Matrix4d read_transform(const std::string& path) {
  return naming_file(path, [&] { return parse_transform(read_bytes(path)); });
}

std::vector<Eigen::Matrix4d> read_transforms(const std::string& path, std::size_t count) {
  return naming_file(path, [&] { return parse_transforms(decode_text(read_bytes(path)), count); });
}

std::string format_transform(const Eigen::Matrix4d& transform) {
  std::string text;
  for (Eigen::Index k = 0; k < 16; ++k)
    text += text_of(transform(k / 4, k % 4) + 0.0) + (k % 4 == 3 ? "\n" : " ");
  return text;
}

}  // namespace pcl_ia::io
