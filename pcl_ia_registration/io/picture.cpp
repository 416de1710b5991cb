#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/pixels.h>

namespace pcl_ia::io {
namespace {

PointFile edges_of(const Pixels& pixels) {
  PointFile file;
  file.points = canny_edges(pixels.values);
  if (file.size() == 0) throw FileError("the picture has no edges");
  return file;
}

}  // namespace

PointFile parse_png(const std::string& bytes) {
  return edges_of(decode_png(bytes, Grey::luminance));
}

PointFile parse_jpeg(const std::string& bytes) {
  return edges_of(decode_jpeg(bytes));
}

PointFile parse_pgm(const std::string& bytes) {
  return edges_of(decode_pgm(bytes));
}

}  // namespace pcl_ia::io
