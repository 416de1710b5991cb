#pragma once

#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/options.h>

#include <optional>
#include <set>
#include <string>

namespace pcl_ia::tool {

struct Arguments {
  std::string source;
  std::string target;
  /// In place of those two, if there are three files or more.
  std::vector<std::string> scans;
  std::string guess;
  std::string pairs;
  std::string output;
  std::string output_folder;
  std::string graph;
  std::string report;
  std::string saved_transformation;
  io::Columns source_columns;
  io::Columns target_columns;
  std::vector<io::Columns> scan_columns;
  /// How many points stand for a mesh; 0 takes its vertices.
  std::optional<std::size_t> mesh_points;
  bool json = false;
  /// The names of those that were given.
  std::set<std::string> flags;
  Options options;
};

/// Nothing if it has printed the help or the version. Throws std::exception on bad usage.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

/// Rewrites a message of the library with the tool's flags in place of its options.
std::string with_flags(std::string message);

/// Puts the file that an error of the library is about in front of its message.
std::string naming_its_file(const Result& error, const Arguments& arguments);

}  // namespace pcl_ia::tool
