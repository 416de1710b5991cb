#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <array>

namespace pcl_ia::io {
namespace {

struct PlyType {
  const char* name;
  const char* sized_name;
  ScalarType type;
};

constexpr std::array<PlyType, 8> kPlyTypes{{{"char", "int8", {'I', 1}},
                                            {"uchar", "uint8", {'U', 1}},
                                            {"short", "int16", {'I', 2}},
                                            {"ushort", "uint16", {'U', 2}},
                                            {"int", "int32", {'I', 4}},
                                            {"uint", "uint32", {'U', 4}},
                                            {"float", "float32", {'F', 4}},
                                            {"double", "float64", {'F', 8}}}};

struct PlyProperty {
  Field field;
  /// The type of a list's length.
  std::optional<ScalarType> length;
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;
  std::string header;
};

enum class PlyEncoding { text, little_endian, big_endian };

/// The values after the header, one at a time, in any encoding.
class PlyBody {
 public:
  PlyBody(Lines& lines, PlyEncoding encoding)
      : lines_(lines), encoding_(encoding), data_(lines.rest()) {}

  /// In text each item has a line to itself.
  void begin_item(const PlyElement& element, std::size_t index) {
    element_ = &element;
    index_ = index;
    if (encoding_ != PlyEncoding::text) return;
    do {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) fail_as_truncated();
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
    if (data_.size() < field.type.size) fail_as_truncated();
    const std::string_view value = data_.substr(0, field.type.size);
    if (encoding_ == PlyEncoding::big_endian) {
      field.bytes.append(value.rbegin(), value.rend());
    } else {
      field.bytes.append(value);
    }
    data_.remove_prefix(value.size());
  }

 private:
  [[noreturn]] void fail_as_truncated() const {
    throw FileError("the file is truncated: its header claims " + std::to_string(element_->count) +
                    " of " + quote(element_->name) + ", but it holds " + std::to_string(index_));
  }

  Lines& lines_;
  PlyEncoding encoding_;
  std::string_view data_;
  const PlyElement* element_ = nullptr;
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

PlyProperty ply_property_of(const std::vector<std::string_view>& words, const Lines& lines) {
  const bool is_list = words.size() == 5 && words[1] == "list";
  if (!is_list && words.size() != 3) lines.fail("the property is malformed");
  PlyProperty property;
  property.field.name = words.back();
  property.field.type = ply_type_named(words[words.size() - 2], lines);
  if (is_list) property.length = ply_type_named(words[2], lines);
  return property;
}

std::vector<PlyElement> read_ply_header(Lines& lines, PlyEncoding& encoding, std::string& notes) {
  if (lower_case(trimmed(lines.next().value_or(""))) != "ply")
    throw FileError("it does not begin with 'ply': is this a PLY file?");
  std::vector<PlyElement> elements;
  while (true) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) throw FileError("the PLY header is truncated: it has no end_header");
    const std::vector<std::string_view> words = words_of(*line);
    if (words.empty()) continue;
    if (words[0] == "end_header") return elements;
    if (words[0] == "comment" || words[0] == "obj_info") {
      notes += std::string(*line) + "\n";
    } else if (words[0] == "format" && words.size() > 1) {
      encoding = ply_encoding_named(words[1], lines);
    } else if (words[0] == "element" && words.size() == 3 && count_of(words[2])) {
      elements.push_back(
          {std::string(words[1]), *count_of(words[2]), {}, std::string(*line) + "\n"});
    } else if (words[0] == "property" && !elements.empty()) {
      elements.back().properties.push_back(ply_property_of(words, lines));
      elements.back().header += std::string(*line) + "\n";
    } else {
      lines.fail(quote(*line) + " is no line of a PLY header");
    }
  }
}

/// Appends one property's value, or its list with the length first, to `out`.
void copy_property(PlyBody& body, const PlyProperty& property, Field& out) {
  double length = 1;
  if (property.length) {
    Field counter{property.field.name, *property.length, 1, {}, {}};
    body.append_to(counter);
    length = counter.value(0);
    out.bytes += counter.bytes;
    if (!(length >= 0 && length < kMostBytes))
      throw FileError("a list of " + quote(counter.name) + " has an impossible length");
  }
  out.name = property.field.name;
  out.type = property.field.type;
  for (auto k = static_cast<std::size_t>(length); k > 0; --k) body.append_to(out);
}

void read_vertices(PlyBody& body, const PlyElement& element, bool is_text, PointFile& file) {
  for (const PlyProperty& property : element.properties) {
    if (!property.length) file.fields.push_back(property.field);
  }
  if (is_text) widen_coordinates(file);
  for (std::size_t index = 0; index < element.count && !element.properties.empty(); ++index) {
    body.begin_item(element, index);
    auto field = file.fields.begin();
    for (const PlyProperty& property : element.properties) {
      if (property.length) {
        Field skipped;
        copy_property(body, property, skipped);
      } else {
        body.append_to(*field++);
      }
    }
    body.end_item();
  }
  take_coordinates(file, file.fields.empty() ? 0 : element.count);
}

}  // namespace

PointFile parse_ply(const std::string& bytes) {
  std::string decoded;
  Lines lines(with_plain_header(bytes, decoded));
  PlyEncoding encoding = PlyEncoding::text;
  PointFile file;
  const std::vector<PlyElement> elements = read_ply_header(lines, encoding, file.mesh_header);
  PlyBody body(lines, encoding);
  Field mesh;
  bool has_vertices = false;
  for (const PlyElement& element : elements) {
    if (element.name == "vertex" && !has_vertices) {
      read_vertices(body, element, encoding == PlyEncoding::text, file);
      has_vertices = true;
      continue;
    }
    file.mesh_header += element.header;
    for (std::size_t index = 0; index < element.count && !element.properties.empty(); ++index) {
      body.begin_item(element, index);
      for (const PlyProperty& property : element.properties) copy_property(body, property, mesh);
      body.end_item();
    }
  }
  if (!has_vertices) throw FileError("the PLY file has no element 'vertex'");
  file.mesh_bytes = std::move(mesh.bytes);
  return file;
}

std::string format_ply(const PointFile& file) {
  // Comments come first, as some readers expect.
  const std::size_t notes =
      std::min(("\n" + file.mesh_header).find("\nelement"), file.mesh_header.size());
  std::string header = "ply\nformat binary_little_endian 1.0\n" +
                       file.mesh_header.substr(0, notes) + "element vertex " +
                       std::to_string(file.size()) + "\n";
  for (const Field& field : file.fields) {
    for (const PlyType& entry : kPlyTypes) {
      if (entry.type.kind != field.type.kind || entry.type.size != field.type.size) continue;
      header += std::string("property ") + entry.name + " " + field.name + "\n";
    }
  }
  return header + file.mesh_header.substr(notes) + "end_header\n" + rows_of(file) + file.mesh_bytes;
}

}  // namespace pcl_ia::io
