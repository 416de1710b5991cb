#pragma once

#include <Eigen/Core>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace pcl_ia::io {

/// Its message names the cause and, once it leaves read_points() or write_points(), the file.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

constexpr std::size_t kMostBytes = std::size_t{4} << 30U;
constexpr std::size_t kMostPoints = 100000000;
constexpr std::size_t kMostPixels = 50000000;

/// How a value is stored, in PCD's terms: F, I or U, and its bytes.
struct ScalarType {
  char kind = 'F';
  std::size_t size = 4;

  bool is_valid() const;
};

/// One property of every point.
struct Field {
  std::string name;
  ScalarType type;
  /// Values a point.
  std::size_t count = 1;
  /// Little-endian, point after point.
  std::string bytes;
  /// In place of `bytes`, for a table's column that is not numbers.
  std::vector<std::string> text;

  /// The bytes of one point.
  std::size_t width() const { return type.size * count; }
  double value(std::size_t index) const;
  std::string text_at(std::size_t index) const;
  void append(double number);
  /// False if the word is not a number.
  bool append(std::string_view word);
};

/// A cloud with all that its file says about it.
struct PointFile {
  /// In double, whatever the file's type. Invalid points keep their place.
  Eigen::Matrix3Xd points;
  /// The bytes of a stored coordinate; 0 for text that does not say.
  std::size_t coordinate_size = 0;
  /// Every field but x, y and z.
  std::vector<Field> fields;
  /// More than 1 for an organised cloud.
  std::size_t height = 1;
  /// PCD's sensor pose: a translation, then a quaternion with w first.
  std::vector<double> viewpoint{0, 0, 0, 1, 0, 0, 0};
  /// A PLY file's faces and other elements: their header lines and little-endian data.
  std::string mesh_header;
  std::string mesh_bytes;

  std::size_t size() const { return points.cols(); }
  Field* field(const std::string& name);
};

/// Chooses the format by the extension, in either case. Throws FileError.
PointFile read_points(const std::string& path);

/// The same for a file's contents. `extension` is lower case, with its dot.
PointFile parse_points(const std::string& bytes, const std::string& extension);

/// Throws FileError unless write_points() knows the extension and the folder exists.
void check_writable(const std::string& path);

/// Returns what the format cannot hold, in words. Throws FileError and then leaves `path` as it
/// was.
std::vector<std::string> write_points(const std::string& path, PointFile file);

/// One for each point; empty if the file has none.
Eigen::Matrix3Xd normals_of(const PointFile& file);

/// Moves the points and turns their normals. The viewpoint stays, as under PCL's registrations.
void transform_points(PointFile& file, const Eigen::Matrix4d& transform);

}  // namespace pcl_ia::io
