#pragma once

// Each format's reader and writer. They work on bytes, and throw FileError without the file's name.

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

PointFile parse_pcd(const std::string& bytes);
PointFile parse_ply(const std::string& bytes);
PointFile parse_table(const std::string& bytes);
PointFile parse_kitti(const std::string& bytes);
PointFile parse_png(const std::string& bytes);
PointFile parse_jpeg(const std::string& bytes);

/// `file.fields` begins with x, y and z, and holds only what the format can store.
std::string format_pcd(const PointFile& file);
std::string format_ply(const PointFile& file);
std::string format_table(const PointFile& file, char delimiter, const std::string& first_line);

/// Makes x, y and z doubles before text is read into them: a header's "float" is often untrue.
void widen_coordinates(PointFile& file);

/// Moves the fields x, y and z (which may be absent) into `points`.
void take_coordinates(PointFile& file, std::size_t size);

/// Interleaves the fields, point after point.
std::string rows_of(const PointFile& file);

}  // namespace pcl_ia::io
