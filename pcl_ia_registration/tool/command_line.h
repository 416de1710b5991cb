#pragma once

// What all the programs share.

#include <pcl_ia_registration/options.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <boost/program_options/variables_map.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pcl_ia::tool {

namespace po = boost::program_options;

constexpr int kConverged = 0;
constexpr int kNotConverged = 1;
constexpr int kBadInput = 2;

struct CommandLine {
  po::variables_map values;
  /// The arguments without a flag.
  std::vector<std::string> files;

  bool has(const std::string& flag) const { return values.count(flag) > 0; }
};

/// Adds --help to `flags`, and returns nothing after printing it. Throws on bad usage.
std::optional<CommandLine> read_command_line(int argc, const char* const* argv,
                                             const std::string& usage,
                                             po::options_description& flags);

/// The position of `value` among the choices. Throws, naming the flag, if it is none of them.
std::size_t choice_of(const std::string& flag, const std::string& value,
                      const std::vector<std::string>& choices);

Model parse_model(const std::string& name);
/// A number from 1 up, or "all".
std::size_t parse_instances(const std::string& text);
Search parse_search(const std::string& name);
Solver parse_solver(const std::string& name);

/// Runs a program. An exception becomes a line on standard error and the status kBadInput.
int run_program(const char* name, const std::function<int()>& body);

}  // namespace pcl_ia::tool
