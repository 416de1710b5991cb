#pragma once

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/options.h>

namespace pcl_ia::tool {

/// A file, and the points that stand for it in an alignment: its own, or a sample of its faces.
class Input {
 public:
  /// `mesh_points` is the size of that sample; 0 takes the vertices. Throws io::FileError.
  Input(const std::string& path, const io::Columns& columns,
        std::optional<std::size_t> mesh_points);

  io::PointFile& file() { return file_; }

  /// These three point into this object.
  PointView points() const;
  Sensor sensor() const;
  ColourView colours() const;
  /// Empty unless the points are a sample of it.
  const Mesh& mesh() const { return mesh_; }

 private:
  bool is_sampled() const { return !mesh_.sample().coordinates.empty(); }

  io::PointFile file_;
  Eigen::Matrix3Xd normals_;
  Eigen::MatrixXf colours_;
  Mesh mesh_;
};

}  // namespace pcl_ia::tool
