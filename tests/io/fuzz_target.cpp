// For libFuzzer; docs/architecture.md has the command. The first byte chooses the parser.

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <array>
#include <cstdint>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array<const char*, 4> kExtensions{".pcd", ".ply", ".csv", ".bin"};
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  const std::size_t choice = data[0] % (kExtensions.size() + 1);
  try {
    if (choice == kExtensions.size()) {
      pcl_ia::io::parse_transform(bytes);
    } else {
      pcl_ia::io::parse_points(bytes, kExtensions[choice]);
    }
  } catch (const pcl_ia::io::FileError&) {
    // A rejection is a right answer.
  }
  return 0;
}
