// For libFuzzer; docs/architecture.md has the command. The first byte chooses the parser, and the
// writer that what was read goes to.

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <array>
#include <cstdint>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array<const char*, 8> kExtensions{".pcd", ".ply", ".csv", ".bin",
                                                   ".pts", ".stl", ".obj", ".las"};
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  const std::size_t choice = data[0] % (kExtensions.size() + 1);
  try {
    if (choice == kExtensions.size()) {
      pcl_ia::io::parse_transform(bytes);
    } else {
      pcl_ia::io::PointFile file = pcl_ia::io::parse_points(bytes, kExtensions[choice]);
      pcl_ia::io::transform_points(file, Eigen::Vector4d(2, -1, 1, 1).asDiagonal());
      pcl_ia::io::Notes notes;
      pcl_ia::io::format_points(file, kExtensions[data[0] / 16 % kExtensions.size()], notes);
    }
  } catch (const pcl_ia::io::FileError&) {
    // A rejection is a right answer.
  }
  return 0;
}
