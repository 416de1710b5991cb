#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <cmath>

namespace pcl_ia::io {
namespace {

std::uint32_t vertex_named(double index, const PointFile& file, std::size_t face) {
  if (index >= 0 && index < static_cast<double>(file.size()) && index == std::floor(index))
    return static_cast<std::uint32_t>(index);
  throw FileError("face " + std::to_string(face + 1) + " names vertex " + text_of(index) +
                  ", which is out of range: the file has " + std::to_string(file.size()) +
                  ", counted from 0");
}

void add_polygons(const PointFile& file, const Field& list, Faces& faces) {
  std::size_t k = 0;
  for (const std::size_t end : list.ends) {
    for (; k < end; ++k)
      faces.corners.push_back(vertex_named(list.value(k), file, faces.ends.size()));
    faces.ends.push_back(faces.corners.size());
  }
}

/// Each vertex of a strip makes a triangle with the two before it, and -1 begins a new strip.
void add_strips(const PointFile& file, const Field& list, Faces& faces) {
  std::size_t k = 0;
  for (const std::size_t end : list.ends) {
    for (std::size_t first = k; k < end; ++k) {
      if (list.value(k) == -1) first = k + 1;
      if (k < first + 2) continue;
      const std::size_t odd = (k - first) % 2;
      for (const std::size_t corner : {k - 2 + odd, k - 1 - odd, k})
        faces.corners.push_back(vertex_named(list.value(corner), file, faces.ends.size()));
      faces.ends.push_back(faces.corners.size());
    }
  }
}

/// Reverses each item of a list, in groups of as many values as it has for each corner.
void reverse_polygons(const std::vector<std::size_t>& corner_ends, Field& list) {
  for (std::size_t face = 0; face < list.ends.size(); ++face) {
    const std::size_t begin = face == 0 ? 0 : list.ends[face - 1];
    const std::size_t corners = corner_ends[face] - (face == 0 ? 0 : corner_ends[face - 1]);
    if (corners == 0 || (list.ends[face] - begin) % corners != 0) continue;
    const std::size_t width = (list.ends[face] - begin) / corners * list.type.size;
    char* const first = list.bytes.data() + begin * list.type.size;
    for (std::size_t k = 0; k < corners / 2; ++k)
      std::swap_ranges(first + k * width, first + (k + 1) * width,
                       first + (corners - 1 - k) * width);
  }
}

/// A strip's triangles turn each way in turn, so a repeat of its first vertex turns them all.
void reverse_strips(Field& list) {
  Field turned{list.name, list.type, 0, {}, {}, ScalarType{'I', 4}};
  std::size_t k = 0;
  for (const std::size_t end : list.ends) {
    for (bool is_first = true; k < end; is_first = list.value(k++) == -1) {
      if (is_first && list.value(k) != -1) turned.append(list.value(k));
      turned.append(list.value(k));
    }
    turned.ends.push_back(turned.values());
  }
  list = std::move(turned);
}

}  // namespace

bool is_corners(const Element& element, const Field& field) {
  return (element.name == "face" || element.name == "tristrips") && field.length_type &&
         (field.name == "vertex_indices" || field.name == "vertex_index");
}

Faces faces_of(const PointFile& file) {
  Faces faces;
  for (const Element& element : file.elements) {
    for (const Field& field : element.fields) {
      if (is_corners(element, field))
        (element.name == "face" ? add_polygons : add_strips)(file, field, faces);
    }
  }
  return faces;
}

void reverse_faces(PointFile& file) {
  for (Element& element : file.elements) {
    const auto corners =
        std::find_if(element.fields.begin(), element.fields.end(),
                     [&](const Field& field) { return is_corners(element, field); });
    if (corners == element.fields.end()) continue;
    if (element.name != "face") {
      reverse_strips(*corners);
      continue;
    }
    for (Field& list : element.fields) {
      if (list.length_type) reverse_polygons(corners->ends, list);
    }
  }
}

Element face_element(const Faces& faces) {
  constexpr std::size_t kMostInAByte = 255;
  Field list{"vertex_indices", {'I', 4}, 0, {}, {}, ScalarType{'U', 1}, faces.ends};
  for (const std::uint32_t corner : faces.corners) list.append(corner);
  for (std::size_t k = 0; k < faces.ends.size(); ++k) {
    if (faces.ends[k] - (k == 0 ? 0 : faces.ends[k - 1]) > kMostInAByte) list.length_type->size = 4;
  }
  return {"face", faces.ends.size(), {std::move(list)}};
}

std::vector<Eigen::Vector3d> corners_of(const PointFile& file, const Faces& faces,
                                        std::size_t face) {
  std::vector<Eigen::Vector3d> corners;
  for (std::size_t k = face == 0 ? 0 : faces.ends[face - 1]; k < faces.ends[face]; ++k)
    corners.emplace_back(file.points.col(faces.corners[k]));
  return corners;
}

}  // namespace pcl_ia::io
