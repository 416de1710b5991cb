#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/ply.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <array>

namespace pcl_ia::io {
namespace {

enum class PlyEncoding { text, little_endian, big_endian };

/// The values after the header, one at a time, in any encoding.
class PlyBody {
 public:
  PlyBody(Lines& lines, PlyEncoding encoding)
      : lines_(lines), encoding_(encoding), data_(lines.rest()) {}

  /// In text each item has a line to itself.
  void begin_item(const Element& element, std::size_t index) {
    element_ = &element;
    index_ = index;
    if (encoding_ != PlyEncoding::text) return;
    do {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) fail();
      data_ = trimmed(*line);
    } while (data_.empty());
  }

  void end_item() {
    if (encoding_ == PlyEncoding::text && !take_word(data_).empty()) {
      lines_.fail("more values than the element " + quote(element_->name) + " has properties");
    }
  }

  void append_to(Field& field) {
    if (encoding_ == PlyEncoding::text) {
      const std::string_view word = take_word(data_);
      if (word.empty())
        lines_.fail("the line is truncated before the property " + quote(field.name));
      if (!field.append(word)) lines_.fail(quote(word) + " is not a number");
      return;
    }
    if (data_.size() < field.type.size) fail();
    const std::string_view value = data_.substr(0, field.type.size);
    if (encoding_ == PlyEncoding::big_endian) {
      field.bytes.append(value.rbegin(), value.rend());
    } else {
      field.bytes.append(value);
    }
    data_.remove_prefix(value.size());
  }

  /// Precondition: all items have been read, and these are the points.
  void end(const Element& vertices, Notes& notes) {
    std::size_t width = 0;
    for (const Field& field : vertices.fields) width += field.type.size;
    if (encoding_ != PlyEncoding::text) return check_rest(data_, vertices.size, width, notes);
    while (const std::optional<std::string_view> line = lines_.next()) {
      std::string_view rest = *line;
      if (number_of(take_word(rest)))
        lines_.fail("more rows than the header claims, with its " + std::to_string(vertices.size) +
                    " points");
    }
  }

 private:
  [[noreturn]] void fail() const {
    fail_as_truncated(element_->size, index_, "of " + quote(element_->name));
  }

  Lines& lines_;
  PlyEncoding encoding_;
  std::string_view data_;
  const Element* element_ = nullptr;
  std::size_t index_ = 0;
};

ScalarType ply_type_named(std::string_view name, const Lines& lines) {
  for (const PlyType& entry : kPlyTypes) {
    if (name == entry.name || name == entry.sized_name) return entry.type;
  }
  lines.fail(quote(name) + " is no PLY type");
}

PlyEncoding ply_encoding_named(std::string_view name, const Lines& lines) {
  if (name == "ascii") return PlyEncoding::text;
  if (name == "binary_little_endian") return PlyEncoding::little_endian;
  if (name == "binary_big_endian") return PlyEncoding::big_endian;
  lines.fail(quote(name) + " is no PLY format");
}

Field ply_property_of(const std::vector<std::string_view>& words, const Lines& lines) {
  const bool is_list = words.size() == 5 && words[1] == "list";
  if (!is_list && words.size() != 3) lines.fail("the property is malformed");
  Field field{std::string(words.back()), ply_type_named(words[words.size() - 2], lines)};
  if (is_list) field.length_type = ply_type_named(words[2], lines);
  return field;
}

std::vector<Element> read_ply_header(Lines& lines, PlyEncoding& encoding, std::string& remarks) {
  if (lower_case(trimmed(lines.next().value_or(""))) != "ply")
    throw FileError("it does not begin with 'ply': is this a PLY file?");
  std::vector<Element> elements;
  while (true) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) throw FileError("the PLY header is truncated: it has no end_header");
    const std::vector<std::string_view> words = words_of(*line);
    if (words.empty()) continue;
    if (words[0] == "end_header") return elements;
    if (words[0] == "comment" || words[0] == "obj_info") {
      remarks += std::string(*line) + "\n";
    } else if (words[0] == "format" && words.size() > 1) {
      encoding = ply_encoding_named(words[1], lines);
    } else if (words[0] == "element" && words.size() == 3 && count_of(words[2])) {
      elements.push_back({std::string(words[1]), *count_of(words[2])});
    } else if (words[0] == "property" && !elements.empty()) {
      elements.back().fields.push_back(ply_property_of(words, lines));
    } else {
      lines.fail(quote(*line) + " is no line of a PLY header");
    }
  }
}

void read_list(PlyBody& body, Field& list) {
  Field counter{list.name, *list.length_type};
  body.append_to(counter);
  const double given = counter.value(0);
  if (!(given >= 0 && given < kMostBytes))
    throw FileError("a list of " + quote(list.name) + " has an impossible length");
  const auto length = static_cast<std::size_t>(given);
  for (std::size_t k = 0; k < length; ++k) body.append_to(list);
  list.count = list.ends.empty() || length == list.count ? length : 0;
  list.ends.push_back(list.values());
}

void read_items(PlyBody& body, const Element& element, Fields& fields) {
  for (std::size_t index = 0; index < element.size && !fields.empty(); ++index) {
    body.begin_item(element, index);
    for (Field& field : fields) field.length_type ? read_list(body, field) : body.append_to(field);
    body.end_item();
  }
}

}  // namespace

PointFile parse_ply(const std::string& bytes) {
  std::string decoded;
  Lines lines(with_plain_header(bytes, decoded));
  PlyEncoding encoding = PlyEncoding::text;
  PointFile file;
  std::vector<Element> elements = read_ply_header(lines, encoding, file.remarks);
  PlyBody body(lines, encoding);
  const auto is_vertex = [](const Element& element) { return element.name == "vertex"; };
  const auto vertices = std::find_if(elements.begin(), elements.end(), is_vertex);
  if (vertices == elements.end()) throw FileError("the PLY file has no element 'vertex'");
  check_claim(vertices->size);
  for (Element& element : elements) {
    if (&element != &*vertices) {
      read_items(body, element, element.fields);
      file.elements.push_back(std::move(element));
      continue;
    }
    file.fields = element.fields;
    if (encoding == PlyEncoding::text) widen_coordinates(file);
    const Fields declared = file.fields;
    read_items(body, element, file.fields);
    note_widened(declared, file.fields, file.notes);
    take_coordinates(file, file.fields.empty() ? 0 : element.size);
  }
  body.end(*vertices, file.notes);
  read_camera(file);
  return file;
}

}  // namespace pcl_ia::io
