// tinyobjloader reads a faulty or missing number as 0, so this reader is ours.

#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <Eigen/LU>

#include <set>

namespace pcl_ia::io {
namespace {

std::string_view before_comment(std::string_view line) {
  return line.substr(0, line.find('#'));
}

/// What an OBJ file's lines have said so far.
class ObjReader {
 public:
  void read(std::string_view line, const Lines& lines) {
    const std::string_view word = take_word(line);
    if (word == "v" || word == "vn")
      return read_vector(word == "v", numbers_on(line, lines), lines);
    if (word == "f") return read_face(line, lines);
    if (word == "vt" || word == "usemtl") {
      extras_.emplace("the textures and materials");
    } else if (word == "g" || word == "o") {
      extras_.emplace("the names of groups and objects");
    } else if (word == "l" || word == "curv" || word == "surf") {
      extras_.emplace("the lines, curves and free-form surfaces");
    }
  }

  PointFile file() && {
    PointFile file;
    const std::size_t size = vertices_.size() / 3;
    if (highest_.first > size) {
      throw FileError(highest_.second + " names vertex " + std::to_string(highest_.first) +
                      ", which is out of range: the file has " + std::to_string(size));
    }
    file.points = points_of(vertices_);
    const auto add_fields = [&](const std::vector<double>& values, const Columns& names) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        file.fields.push_back({names[axis], {'F', 4}});
        for (std::size_t k = 0; k < size; ++k) file.fields.back().append(values[3 * k + axis]);
      }
    };
    if (normals_.size() == vertices_.size() && normals_follow_vertices_) {
      add_fields(normals_, {"nx", "ny", "nz"});
    } else if (!normals_.empty()) {
      extras_.emplace("the normals of the faces' corners");
    }
    if (colours_.size() == vertices_.size()) {
      add_fields(colours_, {"red", "green", "blue"});
    } else if (!colours_.empty()) {
      extras_.emplace("the colours of some vertices");
    }
    if (!faces_.ends.empty()) file.elements.push_back(face_element(faces_));
    file.extras.assign(extras_.begin(), extras_.end());
    return file;
  }

 private:
  void read_vector(bool is_vertex, const std::vector<double>& numbers, const Lines& lines) {
    if (numbers.size() < 3) lines.fail("the line is truncated: it has fewer than three numbers");
    std::vector<double>& list = is_vertex ? vertices_ : normals_;
    list.insert(list.end(), numbers.begin(), numbers.begin() + 3);
    if (is_vertex && numbers.size() >= 6)
      colours_.insert(colours_.end(), numbers.begin() + 3, numbers.begin() + 6);
  }

  /// A corner is VERTEX/TEXTURE/NORMAL. Each counts from 1, or back from the latest if negative.
  void read_face(std::string_view line, const Lines& lines) {
    const std::vector<std::string_view> corners = words_of(line);
    if (corners.size() < 3) lines.fail("the face is truncated: it has fewer than three corners");
    for (const std::string_view corner : corners) {
      const std::string_view vertex = corner.substr(0, corner.find('/'));
      const bool counts_back = corner[0] == '-';
      const std::optional<std::size_t> count = count_of(vertex.substr(counts_back ? 1 : 0));
      if (!count) lines.fail(quote(corner) + " is no corner of a face");
      if (*count == 0 || (counts_back && *count > vertices_.size() / 3))
        lines.fail("the face names vertex " + std::string(vertex) + ", which is out of range");
      const std::size_t number = counts_back ? vertices_.size() / 3 + 1 - *count : *count;
      if (number > highest_.first) highest_ = {number, lines.where() + ": the face"};
      faces_.corners.push_back(static_cast<std::uint32_t>(number - 1));
      const std::size_t last = corner.rfind('/');
      if (last != corner.find('/') && corner.substr(last + 1) != vertex)
        normals_follow_vertices_ = false;
    }
    faces_.ends.push_back(faces_.corners.size());
  }

  std::vector<double> vertices_;
  std::vector<double> normals_;
  std::vector<double> colours_;
  bool normals_follow_vertices_ = true;
  Faces faces_;
  /// A face may come before its vertices: the highest number that one names, and where.
  std::pair<std::size_t, std::string> highest_;
  std::set<std::string> extras_;
};

std::string obj_line(const char* keyword, const Eigen::Vector3d& vector, bool as_floats = false) {
  std::string line = keyword;
  for (const double value : vector) line += " " + text_of(value, as_floats);
  return line;
}

std::string rewritten_obj(const PointFile& file) {
  const Eigen::Matrix3d turn = file.moved.topLeftCorner<3, 3>().inverse().transpose();
  std::string text;
  Lines lines(file.original);
  Eigen::Index vertex = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    std::string_view rest = before_comment(*line);
    const std::string_view word = take_word(rest);
    if (word == "f" && turn.determinant() < 0) {
      const std::vector<std::string_view> corners = words_of(rest);
      text += 'f';
      for (auto corner = corners.rbegin(); corner != corners.rend(); ++corner)
        (text += ' ').append(*corner);
      text.append(line->substr(before_comment(*line).size())) += '\n';
      continue;
    }
    if (word != "v" && word != "vn") {
      text.append(*line) += '\n';
      continue;
    }
    const Eigen::Vector3d given(numbers_on(rest, lines).data());
    text += word == "v" ? obj_line("v", file.points.col(vertex++))
                        : obj_line("vn", (turn * given).normalized() * given.norm(), true);
    for (int axis = 0; axis < 3; ++axis) take_word(rest);
    text.append(line->substr(rest.data() - line->data())) += '\n';
  }
  return text;
}

}  // namespace

PointFile parse_obj(const std::string& bytes) {
  std::string text = decode_text(bytes);
  if (text.find('\0') != std::string::npos)
    throw FileError("it holds binary data: is this an OBJ mesh?");
  // A backslash continues a line, unless it ends a path in a comment.
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const std::size_t end = text.compare(at + 1, 2, "\r\n") == 0 ? 2 : text[at + 1] == '\n' ? 1 : 0;
    const std::size_t mark = end > 0 ? text.find_last_of("#\n\r", at) : 0;
    if (end > 0 && (mark == std::string::npos || text[mark] != '#'))
      text.replace(at, end + 1, end + 1, ' ');
  }
  ObjReader reader;
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next())
    reader.read(before_comment(*line), lines);
  PointFile file = std::move(reader).file();
  file.original = std::move(text);
  return file;
}

std::string format_obj(PointFile& file, Notes& notes) {
  if (file.format == ".obj") {
    const std::set<std::string> held{"nx", "ny", "nz", "red", "green", "blue"};
    keep_fields(file.fields, notes, [&](const Field& f) { return held.count(f.name) > 0; });
    return rewritten_obj(file);
  }
  note_structure(file, {true, false, false}, notes);
  unpack_colour(file);
  const std::optional<Triple> colours = find_colours(file.fields);
  const double white = colours ? white_of(file.fields, *colours) : 1;
  const std::vector<Triple> normals = find_normals(file.fields);
  std::string text;
  for (std::size_t k = 0; k < file.size(); ++k) {
    text += obj_line("v", file.points.col(k));
    if (colours) text += obj_line("", vector_at(file.fields, *colours, k) / white, true);
    if (!normals.empty()) text += obj_line("\nvn", vector_at(file.fields, normals[0], k), true);
    text += '\n';
  }
  const Faces faces = faces_of(file);
  std::size_t next = 0;
  for (const std::size_t end : faces.ends) {
    std::string line = end - next >= 3 ? "f" : "l";
    for (; next < end; ++next) {
      const std::string number = std::to_string(faces.corners[next] + 1);
      line.append(" ").append(number);
      if (!normals.empty() && line[0] == 'f') line.append("//").append(number);
    }
    if (line.size() > 1) text += line + '\n';
  }
  std::set<std::string> written;
  for (std::size_t k = 0; k < 3; ++k) {
    if (colours) written.insert(file.fields[(*colours)[k]].name);
    if (!normals.empty()) written.insert(file.fields[normals[0][k]].name);
  }
  keep_fields(file.fields, notes, [&](const Field& f) { return written.count(f.name) > 0; });
  return text;
}

}  // namespace pcl_ia::io
