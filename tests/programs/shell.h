#pragma once

#include "scratch_folder.h"

#include <pcl_ia_registration/io/point_file.h>

#include <sys/wait.h>
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <cstdlib>
#include <sstream>

namespace pcl_ia::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

inline void save_cloud(const ScratchFolder& folder, const std::string& name,
                       const Eigen::Matrix3Xd& points, const std::string& wkt = {},
                       const io::Fields& fields = {}) {
  io::PointFile file;
  file.points = points;
  file.system.wkt = wkt;
  file.fields = fields;
  io::write_points(folder / name, file);
}

/// Runs a command in the folder, with the built programs first on the path.
inline Outcome run_in(const ScratchFolder& folder, const std::string& command) {
  const std::string line = "cd '" + folder.path().string() +
                           "' && PATH='" PCL_IA_PROGRAMS "':$PATH && (" + command +
                           ") >stdout 2>stderr";
  const int status = std::system(line.c_str());  // NOLINT(cert-env33-c,concurrency-mt-unsafe)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read("stdout"),
          folder.read("stderr")};
}

/// Runs the tool and presses Ctrl-C once the kernel shows that it has a handler. Until its exec the
/// process has the shell's, so the name is checked first. The limit ends a run that misses it.
inline Outcome interrupt_tool_in(const ScratchFolder& folder, const std::string& arguments) {
  return run_in(folder, "pcl_ia_register --time-limit 100 " + arguments +
                            " & for try in $(seq 5000); do grep -q pcl_ia /proc/$!/comm && "
                            "grep -q '^SigCgt.*[2367abef]$' /proc/$!/status && break; "
                            "sleep 0.01; done; kill -INT $!; wait $!");
}

using Json = boost::property_tree::ptree;

inline Json parse_json(const std::string& text) {
  std::istringstream stream(text);
  Json json;
  boost::property_tree::read_json(stream, json);
  return json;
}

}  // namespace pcl_ia::test
