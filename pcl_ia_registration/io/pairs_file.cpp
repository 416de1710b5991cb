#include <pcl_ia_registration/io/pairs_file.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/table_layout.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace pcl_ia::io {
namespace {

/// NumPy writes whole numbers with exponents unless it is told otherwise.
std::size_t point_named(std::string_view word, std::size_t size, const std::string& cloud,
                        const Lines& lines) {
  const std::optional<double> index = number_of(word);
  if (!index || *index != std::floor(*index)) lines.fail(quote(word) + " is not an index");
  if (!(*index >= 0 && *index < static_cast<double>(size))) {
    lines.fail(cloud + " index " + std::string(word) + " is out of range: the " + cloud + " has " +
               std::to_string(size) + " points, counted from 0");
  }
  return static_cast<std::size_t>(*index);
}

}  // namespace

std::vector<Match> parse_pairs(const std::string& bytes, std::size_t sources, std::size_t targets) {
  constexpr std::size_t kMostColumns = 3;
  std::string text = decode_text(bytes);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
  std::vector<Match> pairs;
  bool may_be_header = true;
  std::size_t source_column = 0;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::vector<std::string_view> words = words_of(line->substr(0, line->find('#')));
    if (words.empty() || is_remark(*line)) continue;
    const auto is_name = [](std::string_view word) { return !number_of(word); };
    if (std::exchange(may_be_header, false) && std::all_of(words.begin(), words.end(), is_name)) {
      const std::string first = lower_case(words[0]);
      source_column = first.rfind("target", 0) == 0 || first.rfind("tgt", 0) == 0 ? 1 : 0;
      continue;
    }
    if (words.size() < 2 || words.size() > kMostColumns) {
      lines.fail("it has " + std::to_string(words.size()) +
                 (words.size() == 1 ? " value" : " values") +
                 ", but a pair is a source index, a target index and perhaps a score");
    }
    pairs.push_back({point_named(words[source_column], sources, "source", lines),
                     point_named(words[1 - source_column], targets, "target", lines)});
  }
  if (pairs.empty()) throw FileError("the list of pairs is empty");
  return pairs;
}

std::vector<Match> read_pairs(const std::string& path, std::size_t sources, std::size_t targets) {
  return naming_file(path, [&] { return parse_pairs(read_bytes(path), sources, targets); });
}

}  // namespace pcl_ia::io
