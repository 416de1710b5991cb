#pragma once

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::tool {

/// A file, and the points that stand for it in an alignment: its own, or a sample of its faces.
class Input {
 public:
  /// `mesh_points` is the size of that sample; 0 takes the vertices. Throws io::FileError.
  Input(const std::string& path, const io::Columns& columns,
        std::optional<std::size_t> mesh_points);
  /// The same for a file that has been read.
  Input(io::PointFile file, std::optional<std::size_t> mesh_points);

  io::PointFile& file() { return file_; }
  const io::PointFile& file() const { return file_; }

  /// These four point into this object.
  PointView points() const;
  Sensor sensor() const;
  ColourView colours() const;
  Scan as_scan(const std::optional<Eigen::Matrix4d>& guess) const {
    return {points(), guess ? std::optional<Transform>(*guess) : std::nullopt, sensor(), colours(),
            mesh_};
  }
  /// Those of the file, to which an alignment's distances belong.
  PointView vertices() const;
  /// Empty unless the points are a sample of it.
  const Mesh& mesh() const { return mesh_; }

 private:
  void heed_survey_data();
  bool is_sampled() const { return !mesh_.sample().coordinates.empty(); }

  io::PointFile file_;
  /// The file's points with the withheld ones made invalid; empty if none is withheld.
  Eigen::Matrix3Xd unwithheld_;
  Eigen::Matrix3Xd normals_;
  Eigen::MatrixXf colours_;
  Mesh mesh_;
};

/// Sets the sensors, meshes and colours.
void describe_inputs(const Input& source, const Input& target, Options& options);

/// Says so if the files state different units, or may have them.
io::Notes compare_units(const io::PointFile& source, const io::PointFile& target);

}  // namespace pcl_ia::tool
