#pragma once

// Small files in every format, written out here without the library's writers.

#include <pcl_ia_registration/io/point_file.h>

#include <gtest/gtest.h>

#include <algorithm>

namespace pcl_ia::test {

struct SampleFile {
  std::string name;
  std::string extension;
  std::string bytes;
};

/// The points that each of sample_files() holds. Floats hold them exactly.
Eigen::Matrix3Xd sample_points();

/// Each gives the points one more number: 7, 8 and 9.
std::vector<SampleFile> sample_files();

/// A unit square of two triangles, or of one face, in each mesh format.
std::vector<SampleFile> sample_meshes();

/// A dark disc of radius 20 about (40, 30), as ".png", ".jpg" or ".pgm".
std::string disc_picture(const std::string& extension);
/// The same in grey, RGB or CMYK, with the first channel sampled so many times as finely.
std::string disc_jpeg(int channels, int across, int down);
/// The same in 16 bits, and four levels darker than the rest.
std::string faint_disc_png();

/// The three sample points in LAS 1.`minor`, each with `length` bytes, after a record of a
/// coordinate system. The bytes of point k that follow its coordinates all hold 7 + k.
std::string sample_las(int minor, int format, int length);

::testing::AssertionResult is_rejected(const std::string& bytes, const std::string& extension,
                                       const std::string& cause, const io::Columns& columns = {});

/// A file that was turned a quarter about z, written and read again, and all that was said.
struct Converted {
  Converted(io::PointFile given, const std::string& extension,
            const Eigen::Matrix4d& motion = quarter_turn());
  static Eigen::Matrix4d quarter_turn();

  /// A field's first value, as text.
  std::string first(const std::string& name);
  ::testing::AssertionResult says(const std::string& words) const;

  std::string bytes;
  io::PointFile file;
  io::Notes notes;
};

template <typename Value>
std::string stored(std::initializer_list<double> values, bool big_endian = false) {
  std::string bytes;
  for (const double number : values) {
    const auto value = static_cast<Value>(number);
    std::string one(reinterpret_cast<const char*>(&value), sizeof value);
    if (big_endian) std::reverse(one.begin(), one.end());
    bytes += one;
  }
  return bytes;
}

}  // namespace pcl_ia::test
