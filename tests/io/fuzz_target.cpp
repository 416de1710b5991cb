// For libFuzzer; docs/architecture.md has the command. The first byte chooses the parser, and the
// writer that what was read goes to.

#include <pcl_ia_registration/io/pairs_file.h>
#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <array>
#include <cstdint>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // The first eight are written too.
  constexpr std::array<const char*, 14> kExtensions{".pcd", ".ply", ".csv", ".bin", ".pts",
                                                    ".stl", ".obj", ".las", ".ptx", ".asc",
                                                    ".pgm", ".png", ".jpg", ".yaml"};
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  const std::size_t choice = data[0] % 16;
  // A map's picture follows its description, after a zero.
  const std::size_t zero = choice + 1 == kExtensions.size() ? bytes.find('\0') : std::string::npos;
  const auto load = [&](const std::string& /*name*/) { return bytes.substr(zero + 1); };
  try {
    if (choice == kExtensions.size()) {
      pcl_ia::io::parse_transform(bytes);
    } else if (choice > kExtensions.size()) {
      pcl_ia::io::parse_pairs(bytes, 100, 100);
    } else {
      pcl_ia::io::PointFile file =
          pcl_ia::io::parse_points(bytes.substr(0, zero), kExtensions[choice], {}, load);
      if (data[0] >= 128) pcl_ia::io::take_system(file, {{}, {}, {}, "LOCAL_CS[]"});
      for (const auto unit : {file.system.metres_across(), file.system.metres_up()})
        pcl_ia::io::clash_of(unit, file.system.is_geographic() ? 2 : 1);
      pcl_ia::io::transform_points(file, Eigen::Vector4d(2, -1, 1, 1).asDiagonal());
      pcl_ia::io::Notes notes;
      pcl_ia::io::format_points(file, kExtensions[data[0] / 16 % 8], notes);
    }
  } catch (const pcl_ia::io::FileError&) {
    // A rejection is a right answer.
  }
  return 0;
}
