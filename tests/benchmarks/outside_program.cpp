#include "outside_program.h"

#include "cases.h"

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/algorithm/string/replace.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <cstdio>
#include <filesystem>
#include <memory>
#include <sstream>

namespace pcl_ia::benchmarks {
namespace {

std::string as_argument(const std::string& path) {
  return " '" + boost::replace_all_copy(path, "'", "'\\''") + "'";
}

std::string output_of(const std::string& line) {
  // NOLINTNEXTLINE(cert-env33-c): the command is the user's own.
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(line.c_str(), "r"), pclose);
  std::string output;
  for (int c = 0; pipe && (c = std::fgetc(pipe.get())) != EOF;) output += static_cast<char>(c);
  return output;
}

}  // namespace

OutsideAnswer run_outside(const std::string& command, const std::string& stem, Model model,
                          std::size_t matches) {
  std::string line = command + as_argument(stem + "_source.pcd") + as_argument(target_of(stem)) +
                     " --model " + name_of(model);
  if (matches > 0) line += " --matches " + std::to_string(matches);
  for (const std::string kind : {"guess", "pairs"}) {
    const std::string file = std::string(stem).append("_").append(kind).append(".txt");
    if (std::filesystem::exists(file)) line += " --" + kind + as_argument(file);
  }
  std::istringstream output(output_of(line + " --json"));
  try {
    boost::property_tree::ptree json;
    boost::property_tree::read_json(output, json);
    std::vector<double> entries;
    for (const auto& row : json.get_child("transformation")) {
      for (const auto& entry : row.second) entries.push_back(entry.second.get_value<double>());
    }
    if (entries.size() != 16) throw std::runtime_error("its matrix is not 4 x 4");
    return {{Eigen::Matrix4d(entries.data()).transpose(), json.get<bool>("converged"),
             json.get<double>("seconds")},
            json.get("certified", false)};
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(line + " gave no answer: " + error.what());
  }
}

}  // namespace pcl_ia::benchmarks
