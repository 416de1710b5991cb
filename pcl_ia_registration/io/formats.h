#pragma once

// Each format's reader and writer. They work on bytes, and throw FileError without the file's name.

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

PointFile parse_pcd(const std::string& bytes);
PointFile parse_ply(const std::string& bytes);
PointFile parse_stl(const std::string& bytes);
PointFile parse_obj(const std::string& bytes);
PointFile parse_las(const std::string& bytes);
PointFile parse_png(const std::string& bytes);
PointFile parse_jpeg(const std::string& bytes);
PointFile parse_pgm(const std::string& bytes);
PointFile parse_ptx(const std::string& bytes);
/// The occupied cells of a map of ROS's map_server.
PointFile parse_occupancy_map(const std::string& yaml, const Loader& load);
/// It has the header of a grid of heights, which parse_height_grid() reads or refuses.
bool is_height_grid(std::string_view text);
PointFile parse_height_grid(std::string_view text);
/// GIS programs keep a grid's coordinate system in a .prj file beside it.
void read_projection_beside(const std::string& path, PointFile& file);
PointFile parse_table(const std::string& bytes, const Columns& columns, bool is_pts);
/// Rows of floats with no header, as KITTI and nuScenes have.
PointFile parse_floats(const std::string& bytes, const Columns& columns);

/// By its size: many binary ones begin with "solid", as text does.
bool is_binary_stl(const std::string& bytes);

/// Between LAS and LAZ. Without LASzip they throw a FileError that says what to do instead.
std::string decompress_laz(const std::string& bytes);
std::string compress_las(const std::string& bytes);
bool has_laszip();
[[noreturn]] void refuse_laz();

/// These fit the file to the format as they go, and note what that loses.
std::string format_pcd(PointFile& file, Notes& notes);
std::string format_ply(PointFile& file, Notes& notes);
std::string format_stl(PointFile& file, Notes& notes);
std::string format_obj(PointFile& file, Notes& notes);
std::string format_las(PointFile& file, Notes& notes);
std::string format_floats(PointFile& file, Notes& notes);
std::string format_pts(PointFile& file, Notes& notes);
std::string format_table(PointFile& file, char delimiter, Notes& notes);

/// From x, y and z of one point after another.
Eigen::Matrix3Xd points_of(const std::vector<double>& coordinates);

/// Makes x, y and z doubles before text is read into them: a header's "float" is often untrue.
void widen_coordinates(PointFile& file);

/// Moves the fields x, y and z (which may be absent) into `points`.
void take_coordinates(PointFile& file, std::size_t size);

/// The reverse, as floats of `size` bytes.
void put_coordinates_first(PointFile& file, std::size_t size);

/// Interleaves the fields, item after item. A list comes after its length.
std::string rows_of(const Fields& fields, std::size_t size);

Element face_element(const Faces& faces);
/// Makes each face's corners run the other way, with all that is listed for each corner.
void reverse_faces(PointFile& file);
/// A face's corners. `faces` must be the file's.
std::vector<Eigen::Vector3d> corners_of(const PointFile& file, const Faces& faces,
                                        std::size_t face);
/// Whether a field of an element holds its faces' corners.
bool is_corners(const Element& element, const Field& field);

/// Throws TooManyPoints. Readers call it before they look past the header.
void check_claim(std::size_t points);
/// Of what follows the last item that a header claims. Padding passes, whole items of `width` bytes
/// throw FileError, and anything else is noted.
void check_rest(std::string_view rest, std::size_t claimed, std::size_t width, Notes& notes);
/// Says which of the fields, which were declared as these, have become doubles to hold their text.
void note_widened(const Fields& declared, const Fields& read, Notes& notes);

[[noreturn]] void fail_as_truncated(std::size_t claimed, std::size_t held,
                                    const std::string& items);

}  // namespace pcl_ia::io
