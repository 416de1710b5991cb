#include <pcl_ia_registration/io/transform_file.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>

namespace pcl_ia::io {

Eigen::Matrix4d parse_transform(const std::string& bytes) {
  constexpr std::string_view kLabel = "transformation";
  std::string text = decode_text(bytes);
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return std::string_view("[]{}\":").find(c) != std::string_view::npos; }, ' ');
  // Commas part numbers, unless they are the only marks in a table that something else parts.
  const bool decimal_commas = text.find('.') == std::string::npos &&
                              text.find(", ") == std::string::npos &&
                              (text.find(';') != std::string::npos || words_of(text).size() >= 12);
  std::replace(text.begin(), text.end(), ',', decimal_commas ? '.' : ' ');
  std::replace(text.begin(), text.end(), ';', ' ');

  std::vector<double> numbers;
  bool labelled = false;
  std::optional<std::string> stray;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next()) {
    for (const std::string_view word :
         is_remark(*line) ? std::vector<std::string_view>() : words_of(*line)) {
      if (labelled && numbers.size() == 16) break;
      if (word == kLabel) {
        labelled = true;
        numbers.clear();
        stray.reset();
      } else if (const std::optional<double> number = number_of(word)) {
        numbers.push_back(*number);
      } else if (!stray) {
        stray = quote(word);
      }
    }
  }
  if (stray) throw FileError(*stray + " is not a number of a transformation matrix");
  if (numbers.size() != 16 && numbers.size() != 12) {
    throw FileError("it holds " + std::to_string(numbers.size()) +
                    " numbers, but a transformation has 16, or 12 without its last row");
  }
  Eigen::Matrix4d transform = Eigen::Matrix4d::Identity();
  for (Eigen::Index k = 0; k < static_cast<Eigen::Index>(numbers.size()); ++k)
    transform(k / 4, k % 4) = numbers[k];
  return transform;
}

Eigen::Matrix4d read_transform(const std::string& path) {
  return naming_file(path, [&] { return parse_transform(read_bytes(path)); });
}

std::vector<Eigen::Matrix4d> read_transforms(const std::string& path, std::size_t count) {
  return naming_file(path, [&] {
    const std::string text = decode_text(read_bytes(path));
    std::vector<double> numbers;
    Lines lines(text);
    while (const std::optional<std::string_view> line = lines.next()) {
      if (is_remark(*line)) continue;
      for (const double number : numbers_on(*line, lines)) numbers.push_back(number);
    }
    if (numbers.size() != 16 * count && numbers.size() != 12 * count) {
      throw FileError("it holds " + std::to_string(numbers.size()) + " numbers, but each of the " +
                      std::to_string(count) + " scans needs 16, or each 12");
    }
    const std::size_t each = numbers.size() / count;
    std::vector<Eigen::Matrix4d> transforms(count, Eigen::Matrix4d::Identity());
    for (std::size_t k = 0; k < numbers.size(); ++k)
      transforms[k / each](k % each / 4, k % 4) = numbers[k];
    return transforms;
  });
}

std::string format_transform(const Eigen::Matrix4d& transform) {
  std::string text;
  for (Eigen::Index k = 0; k < 16; ++k)
    text += text_of(transform(k / 4, k % 4) + 0.0) + (k % 4 == 3 ? "\n" : " ");
  return text;
}

}  // namespace pcl_ia::io
