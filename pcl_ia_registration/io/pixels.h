#pragma once

// Pictures as brightness, in the file's own levels.

#include <pcl_ia_registration/io/canny.h>
#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

struct Pixels {
  Picture values;
  float white = 255;
  /// With Grey::mean: which pixels of a PNG are not opaque; empty if it has no alpha channel.
  std::vector<bool> is_translucent{};
};

/// How the channels of a colour make its brightness.
enum class Grey { luminance, mean };

/// Under Grey::luminance, white shows through transparency. All three throw FileError.
Pixels decode_png(const std::string& bytes, Grey grey);
/// So that decode_png() gives the values as they are stored.
std::string without_gamma(const std::string& png);
Pixels decode_jpeg(const std::string& bytes);
Pixels decode_pgm(const std::string& bytes);

}  // namespace pcl_ia::io
