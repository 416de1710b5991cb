#include <pcl_ia_registration/tool/command_line.h>

#include <pcl_ia_registration/io/text.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>

#include <algorithm>
#include <iostream>

namespace pcl_ia::tool {

std::optional<CommandLine> read_command_line(int argc, const char* const* argv,
                                             const std::string& usage,
                                             po::options_description& flags) {
  CommandLine line;
  flags.add_options()("help,h", "print this help");
  po::options_description all;
  all.add(flags).add_options()("file", po::value(&line.files));
  po::positional_options_description positional;
  positional.add("file", -1);
  // An abbreviation that works today could be ambiguous in the next release.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  po::store(
      po::command_line_parser(argc, argv).options(all).positional(positional).style(style).run(),
      line.values);
  po::notify(line.values);
  if (!line.has("help")) return line;
  std::cout << usage << "\n\n" << flags;
  return std::nullopt;
}

std::size_t choice_of(const std::string& flag, const std::string& value,
                      const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end()) {
    throw std::invalid_argument("--" + flag + " is '" + value + "', but must be one of " +
                                boost::join(choices, ", "));
  }
  return found - choices.begin();
}

Model parse_model(const std::string& name) {
  std::vector<std::string> names;
  for (const Model model : all_models()) names.emplace_back(name_of(model));
  return all_models()[choice_of("model", name, names)];
}

Solver parse_solver(const std::string& name) {
  return static_cast<Solver>(
      choice_of("solver", name, {"default", "published", "concave", "inner"}));
}

std::size_t parse_instances(const std::string& text) {
  if (text == "all") return kAllInstances;
  const std::size_t count = io::count_of(text).value_or(0);
  if (count == 0)
    throw std::invalid_argument("--instances is '" + text +
                                "', but must be all, or a number from 1 up");
  return count;
}

Search parse_search(const std::string& name) {
  return static_cast<Search>(choice_of("search", name, {"global", "when-lost", "local"}));
}

int run_program(const char* name, const std::function<int()>& body) {
  try {
    return body();
  } catch (const std::exception& error) {
    std::cerr << name << ": " << error.what() << '\n';
    return kBadInput;
  }
}

}  // namespace pcl_ia::tool
