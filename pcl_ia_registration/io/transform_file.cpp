#include <pcl_ia_registration/io/transform_file.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>

namespace pcl_ia::io {
namespace {

constexpr std::string_view kLabel = "transformation";

/// The value of a key of the outermost JSON object, if that is a list. Others of that name, such
/// as a runner-up's, are passed over.
std::optional<std::string_view> member_of(std::string_view json, std::string_view key) {
  int depth = 0;
  bool is_next = false;
  std::size_t first = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') {
      const std::size_t open = at + 1;
      while (++at < json.size() && json[at] != '"') at += json[at] == '\\' ? 1 : 0;
      if (depth == 1) is_next = json.substr(open, at - open) == key;
    } else if (json[at] == '[' || json[at] == '{') {
      if (depth++ == 1) first = at;
    } else if ((json[at] == ']' || json[at] == '}') && --depth == 1 && is_next) {
      return json.substr(first, at + 1 - first);
    }
  }
  return std::nullopt;
}

struct Numbers {
  std::vector<double> values;
  /// The first word that is no number.
  std::optional<std::string> stray;
};

/// If there is a label, they are the 16 after it.
Numbers numbers_in(std::string text, bool has_decimal_commas) {
  for (char& c : text) {
    if (c == ',') c = has_decimal_commas ? '.' : ' ';
    if (std::string_view("[](){}\":;").find(c) != std::string_view::npos) c = ' ';
  }
  Numbers numbers;
  bool is_labelled = false;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (is_remark(*line)) continue;
    for (const std::string_view word : words_of(*line)) {
      if (is_labelled && numbers.values.size() == 16) return numbers;
      if (word == kLabel) {
        is_labelled = true;
        numbers = {};
      } else if (const std::optional<double> number = number_of(word)) {
        numbers.values.push_back(*number);
      } else if (!numbers.stray) {
        numbers.stray = quote(word);
      }
    }
  }
  return numbers;
}

std::vector<Eigen::Matrix4d> parse_transforms(std::string_view text, std::size_t count) {
  const auto fit = [&](const Numbers& numbers) {
    return !numbers.stray &&
           (numbers.values.size() == 16 * count || numbers.values.size() == 12 * count);
  };
  // Commas part numbers, unless they can all be decimal marks.
  Numbers numbers = numbers_in(std::string(text), true);
  if (text.find('.') != std::string_view::npos || !fit(numbers))
    numbers = numbers_in(std::string(text), false);
  if (numbers.stray)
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
  if (trimmed(text).substr(0, 1) != "{" || text.find('"') == std::string::npos)
    return parse_transforms(text, 1).front();
  const std::optional<std::string_view> matrix = member_of(text, kLabel);
  // One that the user has wrapped in an object of their own will do, if there is no other.
  const std::string key = '"' + std::string(kLabel) + '"';
  if (!matrix && text.find(key) != text.rfind(key))
    throw FileError("the JSON object has several transformations, and none of its own");
  return parse_transforms(matrix.value_or(text), 1).front();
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
