#include "io/samples.h"

extern "C" {
#include <lzf.h>
}
#include <png.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>

// After <cstdio>, which it needs.
#include <jpeglib.h>

namespace pcl_ia::test {
namespace {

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
      {"las_12", ".las", sample_las(2, 0, 21)},
      {"las_14", ".las", sample_las(4, 6, 31)},
      {"las_15", ".las", sample_las(5, 6, 31)},
      {"ptx", ".ptx",
       "3\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n" + text},
      {"kitti", ".bin", stored<float>(rows)},
      {"pts", ".pts", "3\n" + text},
      {"csv", ".csv", "id;intensity;x;y;z\na;7;1,5;2,25;-3\nb;8;-4;5;6,5\nc;9;1.234,5;0,125;0\n"},
  };
}

std::vector<SampleFile> sample_meshes() {
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float "
      "z\n";
  const std::string corners = "end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n";
  const std::string vertices = "# a square\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
  const auto facet = [](const std::string& second, const std::string& third) {
    return "facet normal 0 0 1\r\n outer loop\r\n  vertex 0 0 0\r\n  vertex " + second +
           "\r\n  VERTEX " + third + "\r\n endloop\r\nendfacet\r\n";
  };
  return {
      {"ply", ".ply",
       ply + "element face 1\nproperty list uchar int vertex_index\n" + corners + "4 0 1 2 3\n"},
      {"ply_strips", ".ply",
       ply + "element tristrips 1\nproperty list int int vertex_indices\n" + corners +
           "5 0 1 3 2 -1\n"},
      {"obj", ".obj", vertices + "vt 0 0\nvn 0 0 1\ng top\nf 1/1/1 2/1/1 \\\n 3/1/1\nf -4 -2 -1\n"},
      {"stl_text", ".stl",
       "solid square\n" + facet("1 0 0", "1 1 0") + facet("1 1 0", "0 1 0") + "endsolid"},
      {"stl_binary", ".stl",
       "solid" + std::string(75, ' ') + stored<int>({2}) +
           stored<float>({0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0}) + "ab" +
           stored<float>({0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 1, 0}) + "cd"},
  };
}

namespace {

constexpr int kDiscWidth = 96;
constexpr int kDiscRows = 64;

template <typename Sample>
std::vector<Sample> disc_samples(int channels, Sample dark, Sample light) {
  std::vector<Sample> samples;
  for (int y = 0; y < kDiscRows; ++y) {
    for (int x = 0; x < kDiscWidth; ++x)
      samples.insert(samples.end(), channels, std::hypot(x - 40, y - 30) < 20 ? dark : light);
  }
  return samples;
}

std::string png_of(const void* samples, png_uint_32 format) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = kDiscWidth;
  image.height = kDiscRows;
  image.format = format;
  std::string bytes(100000, 0);
  std::size_t size = bytes.size();
  png_image_write_to_memory(&image, bytes.data(), &size, 0, samples, 0, nullptr);
  return bytes.substr(0, size);
}

}  // namespace

std::string disc_jpeg(int channels, int across, int down) {
  std::vector<unsigned char> samples = disc_samples<unsigned char>(channels, 30, 220);
  jpeg_compress_struct info{};
  jpeg_error_mgr errors{};
  info.err = jpeg_std_error(&errors);
  jpeg_create_compress(&info);
  std::string bytes(100000, 0);
  auto* buffer = reinterpret_cast<unsigned char*>(bytes.data());
  unsigned long size = bytes.size();
  jpeg_mem_dest(&info, &buffer, &size);
  info.image_width = kDiscWidth;
  info.image_height = kDiscRows;
  info.input_components = channels;
  info.in_color_space = channels == 1 ? JCS_GRAYSCALE : channels == 3 ? JCS_RGB : JCS_CMYK;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, 90, TRUE);
  info.comp_info[0].h_samp_factor = across;
  info.comp_info[0].v_samp_factor = down;
  jpeg_start_compress(&info, TRUE);
  for (int y = 0; y < kDiscRows; ++y) {
    JSAMPROW row = &samples[y * kDiscWidth * channels];
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  return bytes.substr(0, size);
}

std::string faint_disc_png() {
  return png_of(disc_samples<std::uint16_t>(1, 50000, 50004).data(), PNG_FORMAT_LINEAR_Y);
}

std::string disc_picture(const std::string& extension) {
  const std::vector<unsigned char> samples = disc_samples<unsigned char>(1, 30, 220);
  if (extension == ".pgm") return "P5 96 64 255\n" + std::string(samples.begin(), samples.end());
  return extension == ".png" ? png_of(samples.data(), PNG_FORMAT_GRAY) : disc_jpeg(1, 1, 1);
}

std::string sample_las(int minor, int format, int length) {
  const double header = minor == 5 ? 393 : minor == 4 ? 375 : minor == 3 ? 235 : 227;
  std::string bytes =
      "LASF" + std::string(20, 0) + stored<std::uint8_t>({1, 1.0 * minor}) + std::string(68, 0) +
      stored<std::uint16_t>({header}) + stored<std::uint32_t>({header + 54 + 4, 1}) +
      stored<std::uint8_t>({1.0 * format}) + stored<std::uint16_t>({1.0 * length}) +
      stored<std::uint32_t>({minor >= 4 ? 0.0 : 3, 0, 0, 0, 0, 0}) +
      stored<double>({0.125, 0.125, 0.125, 1000, 0, -1, 1234.5, -4, 5, 0.125, 6.5, -3});
  if (minor >= 4) bytes += std::string(20, 0) + stored<std::uint64_t>({3});
  bytes.resize(static_cast<std::size_t>(header) + 2);
  bytes += "LASF_Projection" + std::string(1, 0) + stored<std::uint16_t>({2112, 4}) +
           std::string(32, 0) + "UTM3";
  for (int k = 0; k < 3; ++k) {
    const Eigen::Vector3d steps = 8 * (sample_points().col(k) - Eigen::Vector3d(1000, 0, -1));
    bytes += stored<std::int32_t>({steps[0], steps[1], steps[2]}) +
             std::string(length - 12, static_cast<char>(7 + k));
  }
  return bytes;
}

Converted::Converted(io::PointFile given, const std::string& extension,
                     const Eigen::Matrix4d& motion)
    : notes(io::transform_points(given, motion)) {
  for (const std::string& note : io::take_system(given, {})) notes.push_back(note);
  bytes = io::format_points(given, extension, notes);
  file = io::parse_points(bytes, extension);
}

Eigen::Matrix4d Converted::quarter_turn() {
  return Eigen::Matrix4d{{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
}

std::string Converted::first(const std::string& name) {
  return file.field(name) != nullptr ? file.field(name)->text_at(0) : "no field " + name;
}

::testing::AssertionResult Converted::says(const std::string& words) const {
  const std::string all = ::testing::PrintToString(notes);
  return ::testing::AssertionResult(all.find(words) != std::string::npos) << all;
}

::testing::AssertionResult is_rejected(const std::string& bytes, const std::string& extension,
                                       const std::string& cause, const io::Columns& columns) {
  try {
    return ::testing::AssertionFailure() << "read as\n"
                                         << io::parse_points(bytes, extension, columns).points;
  } catch (const io::FileError& error) {
    return ::testing::AssertionResult(std::string(error.what()).find(cause) != std::string::npos)
           << error.what();
  }
}

}  // namespace pcl_ia::test
