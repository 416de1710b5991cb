#pragma once

#include "scratch_folder.h"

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

/// Runs a command in the folder, with the built programs first on the path.
inline Outcome run_in(const ScratchFolder& folder, const std::string& command) {
  const std::string line = "cd '" + folder.path().string() +
                           "' && PATH='" PCL_IA_PROGRAMS "':$PATH && (" + command +
                           ") >stdout 2>stderr";
  const int status = std::system(line.c_str());  // NOLINT(cert-env33-c,concurrency-mt-unsafe)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read("stdout"),
          folder.read("stderr")};
}

using Json = boost::property_tree::ptree;

inline Json parse_json(const std::string& text) {
  std::istringstream stream(text);
  Json json;
  boost::property_tree::read_json(stream, json);
  return json;
}

}  // namespace pcl_ia::test
