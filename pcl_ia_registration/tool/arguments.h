#pragma once

#include <pcl_ia_registration/options.h>

#include <optional>
#include <string>

namespace pcl_ia::tool {

struct Arguments {
  std::string source;
  std::string target;
  std::string guess;
  std::string output;
  std::string saved_transformation;
  bool json = false;
  Options options;
};

/// Nothing if it has printed the help or the version. Throws std::exception on bad usage.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

/// Rewrites a message of the library with the tool's flags and files in place of its names.
std::string in_tool_terms(std::string message, const Arguments& arguments);

}  // namespace pcl_ia::tool
