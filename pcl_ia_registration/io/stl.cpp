#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/stored.h>
#include <pcl_ia_registration/io/text.h>
#include <pcl_ia_registration/support/triangles.h>

#include <boost/container_hash/hash.hpp>

#include <unordered_map>
#include <utility>

namespace pcl_ia::io {
namespace {

constexpr std::size_t kStlTitle = 80;
constexpr std::size_t kStlHeader = kStlTitle + 4;
/// A normal, three corners, and two bytes that some programs fill with a colour.
constexpr std::size_t kStlTriangle = 50;
constexpr const char* kStlSpare = "attribute";

/// STL repeats a vertex in each of its faces. This gives each one number.
class Welder {
 public:
  void add_corner(const Eigen::Vector3d& at) {
    Bits bits{};
    std::memcpy(bits.data(), at.data(), sizeof bits);
    const auto [entry, is_new] = numbers_.emplace(bits, numbers_.size());
    if (is_new) coordinates_.insert(coordinates_.end(), at.begin(), at.end());
    faces_.corners.push_back(entry->second);
  }
  void end_face() { faces_.ends.push_back(faces_.corners.size()); }

  PointFile file() const {
    PointFile file;
    file.points = points_of(coordinates_);
    file.elements.push_back(face_element(faces_));
    return file;
  }

 private:
  using Bits = std::array<std::uint64_t, 3>;
  std::unordered_map<Bits, std::uint32_t, boost::hash<Bits>> numbers_;
  std::vector<double> coordinates_;
  Faces faces_;
};

PointFile parse_binary_stl(const std::string& bytes) {
  if (bytes.size() < kStlHeader) throw FileError("the STL header is truncated");
  const std::size_t claimed = load<std::uint32_t>(bytes, kStlTitle);
  const std::size_t held = (bytes.size() - kStlHeader) / kStlTriangle;
  if (held < claimed) fail_as_truncated(claimed, held, "triangles");
  if (held > claimed &&
      bytes.find_first_not_of('\0', kStlHeader + claimed * kStlTriangle) != std::string::npos)
    throw FileError("it holds more than the " + std::to_string(claimed) +
                    " triangles that it claims");
  Welder welder;
  Field spare{kStlSpare, {'U', 2}};
  for (std::size_t at = kStlHeader; at < kStlHeader + claimed * kStlTriangle; at += kStlTriangle) {
    for (const std::size_t corner : {12, 24, 36}) {
      const auto floats = load<std::array<float, 3>>(bytes, at + corner);
      welder.add_corner({floats[0], floats[1], floats[2]});
    }
    welder.end_face();
    spare.bytes.append(bytes, at + kStlTriangle - 2, 2);
  }
  PointFile file = welder.file();
  file.coordinate_size = sizeof(float);
  file.original = bytes.substr(0, kStlTitle);
  if (spare.bytes.find_first_not_of('\0') != std::string::npos)
    file.elements[0].fields.push_back(std::move(spare));
  return file;
}

PointFile parse_text_stl(const std::string& text) {
  Welder welder;
  Lines lines(text);
  bool is_in_solid = false;
  int corners = 0;
  while (std::optional<std::string_view> line = lines.next()) {
    const std::string word = lower_case(take_word(*line));
    if (word == "vertex") {
      const std::vector<double> numbers = numbers_on(*line, lines);
      if (numbers.size() != 3) lines.fail("the vertex is truncated, or has more than x, y and z");
      welder.add_corner(Eigen::Vector3d(numbers.data()));
      ++corners;
    } else if (word == "endloop") {
      if (std::exchange(corners, 0) < 3) lines.fail("the face has fewer than three corners");
      welder.end_face();
    } else if (corners > 0 && !word.empty()) {
      lines.fail("the face is truncated: it has no endloop");
    } else if (word == "solid" || word == "endsolid") {
      is_in_solid = word == "solid";
    } else if (!word.empty() && word != "facet" && word != "outer" && word != "endfacet" &&
               word != "color") {
      lines.fail(quote(word) + " is truncated, or no keyword of an STL file");
    }
  }
  if (is_in_solid || corners > 0) throw FileError("the file is truncated: it has no endsolid");
  return welder.file();
}

/// A triangle's normal and corners.
using Facet = Eigen::Matrix<double, 3, 4>;

std::string as_text(const Facet& facet) {
  const auto line = [&](const char* start, int column) {
    return start + text_of(facet(0, column)) + " " + text_of(facet(1, column)) + " " +
           text_of(facet(2, column)) + "\n";
  };
  return line("facet normal ", 0) + "outer loop\n" + line("vertex ", 1) + line("vertex ", 2) +
         line("vertex ", 3) + "endloop\nendfacet\n";
}

}  // namespace

bool is_binary_stl(const std::string& bytes) {
  return bytes.size() >= kStlHeader &&
         bytes.size() == kStlHeader + kStlTriangle * load<std::uint32_t>(bytes, kStlTitle);
}

PointFile parse_stl(const std::string& bytes) {
  if (is_binary_stl(bytes)) return parse_binary_stl(bytes);
  const std::string text = decode_text(bytes);
  const bool is_text = text.find('\0') == std::string::npos;
  if (is_text && lower_case(trimmed(text).substr(0, 5)) != "solid")
    throw FileError("it does not begin with 'solid': is this an STL file?");
  return is_text ? parse_text_stl(text) : parse_binary_stl(bytes);
}

// Binary STL has only floats, so coordinates that need more are written as text.
std::string format_stl(PointFile& file, Notes& notes) {
  const bool is_binary = floats_suffice(file);
  const bool was_binary = is_binary && file.format == ".stl" && !file.original.empty();
  std::string spare;
  if (was_binary && file.elements[0].fields.back().name == kStlSpare) {
    spare = std::move(file.elements[0].fields.back().bytes);
    file.elements[0].fields.pop_back();
  }
  note_structure(file, {true, false, false}, notes);
  keep_fields(file.fields, notes, [](const Field& /*field*/) { return false; });
  const Faces faces = faces_of(file);
  spare.resize(2 * faces.ends.size());
  std::string bytes = !is_binary ? "solid aligned\n" : was_binary ? file.original : "aligned";
  if (is_binary) bytes.resize(kStlHeader, ' ');
  for (std::size_t face = 0; face < faces.ends.size(); ++face) {
    const std::vector<Eigen::Vector3d> at = corners_of(file, faces, face);
    for_each_triangle(at, [&](std::size_t a, std::size_t b, std::size_t c) {
      Facet facet;
      facet << (at[b] - at[a]).cross(at[c] - at[a]).normalized(), at[a], at[b], at[c];
      Field floats{"", {'F', 4}};
      for (const double value : facet.reshaped()) floats.append(value);
      bytes += is_binary ? floats.bytes + spare.substr(2 * face, 2) : as_text(facet);
    });
  }
  if (!is_binary) return bytes + "endsolid aligned\n";
  store(bytes, kStlTitle, static_cast<std::uint32_t>((bytes.size() - kStlHeader) / kStlTriangle));
  return bytes;
}

}  // namespace pcl_ia::io
