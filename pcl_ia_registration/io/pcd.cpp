// PCL's own reader trusts the header's sizes and rounds text to float, so this one is ours.

#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

extern "C" {  // Only Debian's copy says so itself.
#include <lzf.h>
}

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <cstring>
#include <map>

namespace pcl_ia::io {
namespace {

using PcdHeader = std::map<std::string, std::vector<std::string_view>>;

PcdHeader read_pcd_header(Lines& lines) {
  const std::vector<std::string> known{"version", "fields", "columns", "size",      "type", "count",
                                       "width",   "height", "points",  "viewpoint", "data"};
  PcdHeader header;
  while (header.count("data") == 0) {
    std::optional<std::string_view> line = lines.next();
    if (!line) throw FileError("the PCD header is truncated: it has no DATA line");
    const std::string key = lower_case(take_word(*line));
    if (key.empty() || key[0] == '#') continue;
    if (std::find(known.begin(), known.end(), key) == known.end()) {
      lines.fail(quote(key) + " is no keyword of a PCD header: is this a PCD file?");
    }
    header[key == "columns" ? "fields" : key] = words_of(*line);
  }
  return header;
}

std::optional<std::size_t> header_count(PcdHeader& header, const std::string& key) {
  if (header.count(key) == 0) return std::nullopt;
  const std::optional<std::size_t> count =
      header[key].size() == 1 ? count_of(header[key][0]) : std::nullopt;
  if (!count) throw FileError("the header's " + key + " is not a count");
  check_claim(*count);
  return count;
}

std::vector<Field> header_fields(PcdHeader& header) {
  constexpr std::size_t kMostValues = 65536;
  const std::size_t size = header["fields"].size();
  if (size == 0) throw FileError("the header has no FIELDS");
  for (const auto& [key, fallback] : {std::pair{"size", "4"}, {"type", "F"}, {"count", "1"}}) {
    if (header.count(key) == 0) header[key].assign(size, fallback);
    if (header[key].size() != size)
      throw FileError(std::string("the header's ") + key + " does not fit its fields");
  }
  std::vector<Field> fields(size);
  for (std::size_t k = 0; k < size; ++k) {
    fields[k].name = header["fields"][k];
    const auto kind =
        static_cast<char>(std::toupper(static_cast<unsigned char>(header["type"][k][0])));
    const std::size_t bytes = count_of(header["size"][k]).value_or(0);
    fields[k].type = {kind == 'B' && bytes == 1 ? 'U' : kind, bytes};
    fields[k].count = count_of(header["count"][k]).value_or(kMostValues + 1);
    if (fields[k].count > 0 && (!fields[k].type.is_valid() || fields[k].count > kMostValues)) {
      throw FileError("the field " + quote(fields[k].name) +
                      " has an impossible type, size or count");
    }
  }
  // As in PCL, a field of no values takes no room. But if x has none, 0 is an old way of writing 1.
  const auto x =
      std::find_if(fields.begin(), fields.end(), [](const Field& f) { return f.name == "x"; });
  const bool means_one = x != fields.end() && x->count == 0;
  for (Field& field : fields) {
    if (means_one && field.count == 0 && field.type.is_valid()) field.count = 1;
  }
  fields.erase(std::remove_if(fields.begin(), fields.end(),
                              [](const Field& field) { return field.count == 0; }),
               fields.end());
  if (fields.empty()) throw FileError("the header's fields have no values");
  return fields;
}

void read_pcd_text(Lines& lines, std::size_t size, PointFile& file) {
  widen_coordinates(file);
  // PCL writes a packed colour as its integer, whatever type the header gives.
  Field* const colour = file.field("rgb");
  const Fields declared = file.fields;
  std::size_t held = 0;
  while (std::optional<std::string_view> line = lines.next()) {
    if (trimmed(*line).empty() || trimmed(*line)[0] == '#') continue;
    if (held++ == size)
      lines.fail("more points than the " + std::to_string(size) + " that the header claims");
    for (Field& field : file.fields) {
      for (std::size_t k = 0; k < field.count; ++k) {
        const std::string_view word = take_word(*line);
        if (word.empty())
          lines.fail("the point is truncated before its field " + quote(field.name));
        const std::optional<std::size_t> packed =
            &field == colour && field.type.size == 4 ? count_of(word) : std::nullopt;
        if (packed && *packed <= std::numeric_limits<std::uint32_t>::max()) {
          field.bytes.append(reinterpret_cast<const char*>(&*packed), 4);
        } else if (!field.append(word)) {
          lines.fail(quote(word) + " is not a number");
        }
      }
    }
    if (!take_word(*line).empty()) lines.fail("more values than the header has fields");
  }
  if (held < size) fail_as_truncated(size, held, "points");
  note_widened(declared, file.fields, file.notes);
}

std::string decompressed(std::string_view data, std::size_t expected) {
  constexpr std::size_t kBestRatio = 90;  // Three bytes of LZF give at most 264.
  std::array<std::uint32_t, 2> sizes{};
  if (data.size() < sizeof sizes) throw FileError("the compressed data are truncated");
  std::memcpy(sizes.data(), data.data(), sizeof sizes);
  data.remove_prefix(sizeof sizes);
  if (sizes[0] > data.size()) throw FileError("the compressed data are truncated");
  if (sizes[1] != expected || expected > kBestRatio * sizes[0]) {
    throw FileError("the header claims another number of points than the compressed data hold");
  }
  std::string plain(expected, 0);
  if (lzf_decompress(data.data(), sizes[0], plain.data(), sizes[1]) != expected) {
    throw FileError("the compressed data are corrupt");
  }
  return plain;
}

void read_pcd_binary(std::string_view data, bool compressed, std::size_t size, PointFile& file) {
  std::size_t row = 0;
  for (const Field& field : file.fields) row += field.width();
  if (!compressed && data.size() / row < size) fail_as_truncated(size, data.size() / row, "points");
  if (row > kMostBytes / size) throw FileError("the points take more than the limit of 4 GiB");
  if (!compressed) check_rest(data.substr(size * row), size, row, file.notes);
  const std::string columns = compressed ? decompressed(data, size * row) : std::string();
  std::size_t offset = 0;
  for (Field& field : file.fields) {
    const std::size_t width = field.width();
    field.bytes =
        compressed ? columns.substr(offset * size, width * size) : std::string(width * size, 0);
    for (std::size_t k = 0; !compressed && k < size; ++k)
      std::memcpy(&field.bytes[k * width], &data[k * row + offset], width);
    offset += width;
  }
}

}  // namespace

PointFile parse_pcd(const std::string& bytes) {
  std::string decoded;
  Lines lines(with_plain_header(bytes, decoded));
  PcdHeader header = read_pcd_header(lines);
  PointFile file;
  file.fields = header_fields(header);
  const std::optional<std::size_t> width = header_count(header, "width");
  file.height = std::max<std::size_t>(header_count(header, "height").value_or(1), 1);
  const std::size_t size = header_count(header, "points").value_or(width.value_or(0) * file.height);
  check_claim(size);
  if (size == 0) throw NoPoints();
  if (width.value_or(0) == 0) file.height = 1;
  if (width.value_or(0) != 0 && *width * file.height != size) {
    throw FileError("the header claims " + std::to_string(size) +
                    " points, but its width and height give " +
                    std::to_string(*width * file.height));
  }
  for (std::size_t k = 0; k < std::min(header["viewpoint"].size(), file.viewpoint.size()); ++k) {
    file.viewpoint[k] = number_of(header["viewpoint"][k]).value_or(file.viewpoint[k]);
  }

  const std::string encoding = header["data"].empty() ? "" : lower_case(header["data"][0]);
  if (encoding == "ascii") {
    read_pcd_text(lines, size, file);
  } else if (encoding == "binary" || encoding == "binary_compressed") {
    read_pcd_binary(lines.rest(), encoding != "binary", size, file);
  } else {
    lines.fail(quote(encoding) + " is not ascii, binary or binary_compressed");
  }
  const auto is_padding = [](const Field& field) { return field.name == "_"; };
  file.fields.erase(std::remove_if(file.fields.begin(), file.fields.end(), is_padding),
                    file.fields.end());
  take_coordinates(file, size);
  return file;
}

std::string format_pcd(PointFile& file, Notes& notes) {
  note_structure(file, {false, true, false}, notes);
  keep_fields(file.fields, notes,
              [](const Field& field) { return field.text.empty() && field.count > 0; });
  for (Field& field : file.fields) field.length_type.reset();
  const bool as_floats = floats_suffice(file, notes);
  standardise(file, {"normal_x", "normal_y", "normal_z"}, as_floats, notes);
  pack_colour(file);
  tidy_names(file.fields, false);
  put_coordinates_first(file, as_floats ? sizeof(float) : sizeof(double));

  std::array<std::string, 5> lines{"FIELDS", "SIZE", "TYPE", "COUNT", "VIEWPOINT"};
  for (const Field& field : file.fields) {
    lines[0] += " " + field.name;
    lines[1] += " " + std::to_string(field.type.size);
    lines[2] += std::string(" ") + field.type.kind;
    lines[3] += " " + std::to_string(field.count);
  }
  for (const double value : file.viewpoint) lines[4] += " " + text_of(value);
  return "# .PCD v0.7\nVERSION 0.7\n" + lines[0] + "\n" + lines[1] + "\n" + lines[2] + "\n" +
         lines[3] + "\nWIDTH " + std::to_string(file.size() / file.height) + "\nHEIGHT " +
         std::to_string(file.height) + "\n" + lines[4] + "\nPOINTS " + std::to_string(file.size()) +
         "\nDATA binary\n" + rows_of(file.fields, file.size());
}

}  // namespace pcl_ia::io
