#pragma once

// Small files in every format, written out here without the library's writers.

#include <pcl_ia_registration/io/point_file.h>

#include <gtest/gtest.h>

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

/// A dark disc of radius 20 about (40, 30), as ".png" or ".jpg".
std::string disc_picture(const std::string& extension);

::testing::AssertionResult is_rejected(const std::string& bytes, const std::string& extension,
                                       const std::string& cause);

}  // namespace pcl_ia::test
