#pragma once

#include <pcl_ia_registration/io/coordinate_system.h>
#include <pcl_ia_registration/mesh.h>

#include <Eigen/Core>

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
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

/// A header claims more than kMostPoints.
class TooManyPoints : public FileError {
 public:
  using FileError::FileError;
};

/// The file is sound, and empty.
class NoPoints : public FileError {
 public:
  NoPoints() : FileError("the file holds no points") {}
  using FileError::FileError;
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

/// One property of every point, or of every item of an Element.
struct Field {
  std::string name;
  ScalarType type;
  /// Values an item; 0 for a list whose length varies.
  std::size_t count = 1;
  /// Little-endian, item after item.
  std::string bytes{};
  /// In place of `bytes`, for a table's column that is not numbers.
  std::vector<std::string> text{};
  /// For a list: the type of its length, and the position after each item's last value.
  std::optional<ScalarType> length_type{};
  std::vector<std::size_t> ends{};

  /// The bytes of one item.
  std::size_t width() const { return type.size * count; }
  std::size_t values() const { return bytes.size() / type.size; }
  /// It holds one number for each item.
  bool is_number() const { return count == 1 && text.empty() && !length_type; }
  double value(std::size_t index) const;
  std::string text_at(std::size_t index) const;
  void append(double number);
  /// False if the word is not a number. If the type cannot hold it, the field becomes doubles.
  bool append(std::string_view word);
};
using Fields = std::vector<Field>;

/// Items other than points, in PLY's terms. Every format's faces are an element "face".
struct Element {
  std::string name;
  std::size_t size = 0;
  Fields fields{};
};

/// What the user should know, one sentence each.
using Notes = std::vector<std::string>;

/// A cloud or a mesh, with all that its file says about it. python/pickling.cpp lists the members.
struct PointFile {
  /// In double, whatever the file's type. Invalid points keep their place.
  Eigen::Matrix3Xd points;
  /// The bytes of a stored coordinate; 0 for text that does not say.
  std::size_t coordinate_size = 0;
  /// Every field but x, y and z.
  Fields fields;
  /// More than 1 for an organised cloud.
  std::size_t height = 1;
  /// The sensor's pose: a translation, then a quaternion with w first.
  std::array<double, 7> viewpoint{0, 0, 0, 1, 0, 0, 0};
  std::vector<Element> elements;
  /// The lines of a PLY header that are remarks.
  std::string remarks;

  CoordinateSystem system;
  /// Whether a field gps_time is adjusted standard time, and not seconds of the week; unset if
  /// the file does not say.
  std::optional<bool> has_standard_time;

  /// The other file that it was read with: a map's picture, or a grid's coordinate system.
  std::string companion;
  /// The usual extension of the format that it was read in.
  std::string format;
  /// An OBJ or LAS file's bytes, or an STL's title. Written in the same format, they change only
  /// where they have moved.
  std::string original;
  /// What those hold beyond the members above, in words.
  std::vector<std::string> extras;
  /// All that transform_points() has applied.
  Eigen::Matrix4d moved = Eigen::Matrix4d::Identity();
  /// What the reader guessed.
  Notes notes;

  std::size_t size() const { return points.cols(); }
  /// `name` is in lower case, and the field's may be in either. Null if there is none.
  Field* field(const std::string& name);
  /// The default stands for none.
  bool has_viewpoint() const { return viewpoint != std::array<double, 7>{0, 0, 0, 1, 0, 0, 0}; }
};

/// For a table or a .bin file: either a name for each column, with x and y among them; or the
/// columns of x, y and z, each by its number from 1 or its name in the header. Empty to guess.
using Columns = std::vector<std::string>;

/// Chooses the format by the extension, in either case. Throws FileError.
PointFile read_points(const std::string& path, const Columns& columns = {});

/// Gives the contents of a file that another names.
using Loader = std::function<std::string(const std::string& name)>;

/// The same for a file's contents. `extension` is lower case, with its dot.
PointFile parse_points(const std::string& bytes, const std::string& extension,
                       const Columns& columns = {}, const Loader& load = {});

/// Whether a file of this name heeds Columns.
bool takes_columns(const std::string& path);

/// Throws FileError if write_points() is sure to fail, as for want of a folder or of faces.
void check_writable(const std::string& path, const PointFile& file);

/// Says what the format cannot hold. Throws FileError and then leaves `path` as it was.
Notes write_points(const std::string& path, PointFile file);

/// The same for a file's contents, which uses up `file`.
std::string format_points(PointFile& file, const std::string& extension, Notes& notes);

/// One for each point; empty if the file has none.
Eigen::Matrix3Xd normals_of(const PointFile& file);

/// A column for each point: red, green and blue if they vary, or else the intensity. Empty if the
/// file has neither.
Eigen::MatrixXf colours_of(const PointFile& file);

/// Throws FileError if one names no point. None of a file that was read does.
Faces faces_of(const PointFile& file);

/// All points of these files, with the fields that they share. Precondition: there is a file.
PointFile merge_points(std::vector<const PointFile*> files, Notes& notes);

/// For points that were moved into the frame of a file with this system. If that has none, they
/// keep their own, with a note.
Notes take_system(PointFile& file, const CoordinateSystem& system);

/// Moves the points, and all else that has a place or a direction. Says what it could not move.
Notes transform_points(PointFile& file, const Eigen::Matrix4d& transform);

}  // namespace pcl_ia::io
