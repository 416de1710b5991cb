#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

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
