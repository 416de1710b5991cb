#include "io/samples.h"

#include <liblzf/lzf.h>
#include <png.h>
#include <turbojpeg.h>

#include <algorithm>
#include <cstdint>

namespace pcl_ia::test {
namespace {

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

std::string lzf_block(const std::string& plain) {
  std::string packed(2 * plain.size(), 0);
  packed.resize(lzf_compress(plain.data(), plain.size(), packed.data(), packed.size()));
  return stored<std::uint32_t>(
             {static_cast<double>(packed.size()), static_cast<double>(plain.size())}) +
         packed;
}

}  // namespace

Eigen::Matrix3Xd sample_points() {
  return (Eigen::Matrix3Xd(3, 3) << 1.5, -4, 1234.5, 2.25, 5, 0.125, -3, 6.5, 0).finished();
}

std::vector<SampleFile> sample_files() {
  const std::initializer_list<double> rows{1.5, 2.25, -3, 7, -4, 5, 6.5, 8, 1234.5, 0.125, 0, 9};
  const std::string text = "1.5 2.25 -3 7\n-4 5 6.5 8\n1234.5 0.125 0 9\n";
  const std::string pcd =
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 "
      "1\n"
      "WIDTH 3\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 3\nDATA ";
  const auto ply = [](const std::string& format, const std::string& type, const std::string& more) {
    std::string header = "ply\nformat " + format + " 1.0\ncomment a test\nelement vertex 3\n";
    for (const char* name : {"x", "y", "z", "intensity"})
      header.append("property ").append(type).append(" ").append(name) += '\n';
    return header + more + "end_header\n";
  };
  const std::string faces = "element face 1\nproperty list uchar int vertex_indices\n";
  const std::string grid = "element range_grid 2\nproperty list uchar int vertex_indices\n";
  return {
      {"pcd_text", ".pcd", pcd + "ascii\n" + text},
      {"pcd_binary", ".pcd", pcd + "binary\n" + stored<float>(rows)},
      {"pcd_compressed", ".pcd",
       pcd + "binary_compressed\n" +
           lzf_block(stored<float>({1.5, -4, 1234.5, 2.25, 5, 0.125, -3, 6.5, 0, 7, 8, 9}))},
      {"ply_text", ".ply", ply("ascii", "float", "") + text},
      {"ply_range_grid", ".ply", ply("ascii", "float", grid) + text + "0\n1 2\n"},
      {"ply_little_faces", ".ply",
       ply("binary_little_endian", "float", faces) + stored<float>(rows) + "\3" +
           stored<int>({0, 1, 2})},
      {"ply_big_double", ".ply",
       ply("binary_big_endian", "double", faces) + stored<double>(rows, true) + "\3" +
           stored<int>({0, 1, 2}, true)},
      {"kitti", ".bin", stored<float>(rows)},
      {"pts", ".pts", "3\n" + text},
      {"csv", ".csv", "id;intensity;x;y;z\na;7;1,5;2,25;-3\nb;8;-4;5;6,5\nc;9;1.234,5;0,125;0\n"},
  };
}

std::string disc_picture(const std::string& extension) {
  constexpr int kWidth = 96;
  constexpr int kRows = 64;
  std::vector<unsigned char> pixels;
  for (int y = 0; y < kRows; ++y) {
    for (int x = 0; x < kWidth; ++x) pixels.push_back(std::hypot(x - 40, y - 30) < 20 ? 30 : 220);
  }
  std::string bytes(tjBufSize(kWidth, kRows, TJSAMP_GRAY), 0);
  auto* buffer = reinterpret_cast<unsigned char*>(bytes.data());
  std::size_t size = bytes.size();
  if (extension == ".png") {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = kWidth;
    image.height = kRows;
    png_image_write_to_memory(&image, buffer, &size, 0, pixels.data(), 0, nullptr);
  } else {
    tjhandle encoder = tjInitCompress();
    tjCompress2(encoder, pixels.data(), kWidth, 0, kRows, TJPF_GRAY, &buffer, &size, TJSAMP_GRAY,
                90, TJFLAG_NOREALLOC);
    tjDestroy(encoder);
  }
  return bytes.substr(0, size);
}

::testing::AssertionResult is_rejected(const std::string& bytes, const std::string& extension,
                                       const std::string& cause) {
  try {
    return ::testing::AssertionFailure() << "read as\n"
                                         << io::parse_points(bytes, extension).points;
  } catch (const io::FileError& error) {
    return ::testing::AssertionResult(std::string(error.what()).find(cause) != std::string::npos)
           << error.what();
  }
}

}  // namespace pcl_ia::test
