#pragma once

#include <pcl_ia_registration/mesh.h>

#include <pcl/PolygonMesh.h>
#include <pcl/point_cloud.h>
#include <pcl/type_traits.h>

#include <algorithm>
#include <cstring>

namespace pcl_ia::detail {

/// x, y and z of each point side by side. Nothing unless the blob holds them as floats or doubles.
inline std::vector<double> coordinates_of(const pcl::PCLPointCloud2& blob) {
  const std::size_t size = std::size_t{blob.width} * blob.height;
  if (blob.point_step == 0 || blob.data.size() / blob.point_step < size) return {};
  std::vector<double> coordinates(3 * size);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto field = std::find_if(
        blob.fields.begin(), blob.fields.end(),
        [&](const pcl::PCLPointField& f) { return f.name == std::string(1, "xyz"[axis]); });
    const auto copy_as = [&](auto value) {
      if (field->offset + sizeof value > blob.point_step) return false;
      for (std::size_t k = 0; k < size; ++k) {
        std::memcpy(&value, &blob.data[k * blob.point_step + field->offset], sizeof value);
        coordinates[3 * k + axis] = value;
      }
      return true;
    };
    const bool copied = field != blob.fields.end() &&
                        ((field->datatype == pcl::PCLPointField::FLOAT32 && copy_as(0.0F)) ||
                         (field->datatype == pcl::PCLPointField::FLOAT64 && copy_as(0.0)));
    if (!copied) return {};
  }
  return coordinates;
}

/// Red, green and blue of each point side by side; empty if the blob has no packed colours.
inline std::vector<float> colours_of(const pcl::PCLPointCloud2& blob) {
  const std::size_t size = std::size_t{blob.width} * blob.height;
  const auto field =
      std::find_if(blob.fields.begin(), blob.fields.end(),
                   [](const pcl::PCLPointField& f) { return f.name == "rgb" || f.name == "rgba"; });
  if (field == blob.fields.end() || field->offset + sizeof(std::uint32_t) > blob.point_step ||
      blob.data.size() / blob.point_step < size)
    return {};
  std::vector<float> colours;
  colours.reserve(3 * size);
  for (std::size_t k = 0; k < size; ++k) {
    std::uint32_t packed = 0;
    std::memcpy(&packed, &blob.data[k * blob.point_step + field->offset], sizeof packed);
    for (const unsigned shift : {16U, 8U, 0U})
      colours.push_back(static_cast<float>(packed >> shift & 0xFFU));
  }
  return colours;
}

/// Says in `fault` what is wrong with it.
inline Mesh mesh_of(const pcl::PolygonMesh& mesh, std::size_t count, std::string& fault) {
  const std::vector<double> vertices = coordinates_of(mesh.cloud);
  if (vertices.empty()) {
    fault = "the mesh has no vertices with x, y and z";
    return {};
  }
  Faces faces;
  for (const pcl::Vertices& polygon : mesh.polygons) {
    faces.corners.insert(faces.corners.end(), polygon.vertices.begin(), polygon.vertices.end());
    faces.ends.push_back(faces.corners.size());
  }
  Mesh made({nullptr, vertices.data(), vertices.size() / 3}, faces, count);
  fault = made.sample().message;
  return made;
}

template <typename Point>
typename pcl::PointCloud<Point>::Ptr cloud_of(const MeshSample& sample) {
  auto cloud = pcl::make_shared<pcl::PointCloud<Point>>();
  cloud->resize(sample.points().size);
  for (std::size_t k = 0; k < cloud->size(); ++k) {
    const auto set = [k](const std::vector<double>& from, float& x, float& y, float& z) {
      x = static_cast<float>(from[3 * k]);
      y = static_cast<float>(from[3 * k + 1]);
      z = static_cast<float>(from[3 * k + 2]);
    };
    Point& point = (*cloud)[k];
    set(sample.coordinates, point.x, point.y, point.z);
    if constexpr (pcl::traits::has_normal_v<Point>)
      set(sample.directions, point.normal_x, point.normal_y, point.normal_z);
  }
  return cloud;
}

}  // namespace pcl_ia::detail
