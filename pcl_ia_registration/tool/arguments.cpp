#include <pcl_ia_registration/tool/arguments.h>

#include <pcl_ia_registration/io/text.h>
#include <pcl_ia_registration/tool/command_line.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>

#include <filesystem>
#include <iostream>

namespace pcl_ia::tool {
namespace {

constexpr const char* kUsage =
    "Usage: pcl_ia_register SOURCE TARGET [options]\n"
    "       pcl_ia_register SCAN SCAN SCAN... [options]\n\n"
    "Finds the transformation that takes SOURCE onto TARGET, from any starting pose.\n"
    "Given more files, it finds the pose of each in the frame of the first that it belongs with.\n"
    "Files: .pcd .ply .las .laz .ptx .stl .obj .xyz .txt .csv .pts .asc .bin .yaml .png .jpg .pgm\n"
    "Exit status: 0 converged, or all in one group and none suspect; 1 not; 2 bad usage or input.";

po::options_description describe_flags(Arguments& arguments) {
  Options& options = arguments.options;
  const auto text = [](const char* name) { return po::value<std::string>()->value_name(name); };
  const auto whole = [] { return po::value<std::int64_t>()->value_name("N"); };
  po::options_description flags("Options", 100);
  // clang-format off
  flags.add_options()
      ("model", text("M"), "rigid3d (default), similarity3d, yaw3d, yawscale3d, scale3d, rigid2d, "
                           "similarity2d, affine2d or affine3d")
      ("allow-mirror", po::bool_switch(&options.allow_mirror),
       "the answer may mirror SOURCE, as from a left-handed frame")
      ("pairs", po::value(&arguments.pairs)->value_name("FILE"),
       "candidate matches to find the pose among: a SOURCE and a TARGET index a line, from 0")
      ("instances", text("N"), "find up to N copies of the smaller cloud in the larger, or all")
      ("matches", whole(), "the number of matches (default: from the best fit)")
      ("overlap", po::value(&options.overlap)->value_name("F"), "the same as a share of SOURCE")
      ("min-scale", po::value(&options.min_scale)->value_name("S"), "the least scale allowed")
      ("max-scale", po::value(&options.max_scale)->value_name("S"), "the largest scale allowed")
      ("guess", po::value(&arguments.guess)->value_name("FILE"),
       "a 4 x 4 matrix that wins unless another pose is clearly better; for many scans, one for "
       "each. The word identity says that the clouds are about in place")
      ("evaluate", po::bool_switch(&options.evaluate),
       "score the pose in --guess, or those of many scans, and leave it as it is")
      ("search", text("W"), "global (default); local, near the guess only; or when-lost, which is "
                            "local and then global if that does not convince")
      ("max-rotation", po::value<double>()->value_name("DEGREES"),
       "how far the answer may turn from the guess")
      ("max-translation", po::value(&options.max_translation)->value_name("D"),
       "how far it may move SOURCE's centroid from the guess")
      ("max-origin-translation", po::value(&options.max_origin_translation)->value_name("D"),
       "the same for SOURCE's origin, which is often the sensor")
      ("columns", text("LIST"), "of a table or .bin: those of x, y and z, as in 4,5,6; or a name for "
                                "each, as in x,y,z,intensity,_")
      ("source-columns", text("LIST"), "the same for SOURCE alone")
      ("target-columns", text("LIST"), "the same for TARGET alone")
      ("mesh-points", whole(), "how many points to spread over a mesh (default 200000; 0 takes its "
                               "vertices)")
      ("noise", po::value(&options.noise)->value_name("D"),
       "the standard deviation of a point's distance from the other surface (default: estimated)")
      ("ignore-colours", po::bool_switch(&options.ignore_colours),
       "align by geometry alone, whatever colours or intensities the files have")
      ("ignore-colors", "the same")
      ("min-confidence", po::value(&options.min_confidence)->value_name("P"),
       "the least probability of being right at which a pose converges (default 0.65)")
      ("output", po::value(&arguments.output)->value_name("FILE"), "write the aligned SOURCE, or many scans as one cloud")
      ("output-folder", po::value(&arguments.output_folder)->value_name("DIR"),
       "write each of many scans there, moved, under its own name")
      ("graph", po::value(&arguments.graph)->value_name("FILE"),
       "write the poses and joins of many scans as a .g2o file")
      ("report", po::value(&arguments.report)->value_name("FILE"),
       "write the verdict, figures and views as one HTML page")
      ("distances", po::bool_switch(&options.distances),
       "add each point's distance from TARGET, or from the other scans, to the output")
      ("save-transformation", po::value(&arguments.saved_transformation)->value_name("FILE"),
       "write the matrix, in the form that --guess reads")
      ("json", po::bool_switch(&arguments.json), "print the result as one JSON object")
      ("effort", text("E"), "fast, default or thorough")
      ("threads", whole(), "default: every core")
      ("time-limit", po::value(&options.time_limit)->value_name("S"),
       "end the search after this many seconds")
      ("certify", po::bool_switch(&options.certify),
       "search until the optimum is proved, or until Ctrl-C")
      ("within", po::value(&options.within)->value_name("D"),
       "with --certify: prove that no pose which moves SOURCE further than D is as good")
      ("gap", po::value(&options.gap)->value_name("F"), "the proof's relative gap (default 0.01)")
      ("solver", text("S"), "default; published, the paper's algorithm; inner, the same with a local "
                            "phase; or concave, which also splits but has no starts")
      ("epsilon", po::value(&options.epsilon)->value_name("E"), "the paper's epsilon_0 (default 0.3)")
      ("max-facets", whole(), "the limit on the polytope (default 500000)")
      ("assignment", text("A"), "default or lemon")
      ("version", "print the version");
  // clang-format on
  return flags;
}

/// For the values whose type in Options cannot hold what a user may type.
void convert_values(const CommandLine& line, Arguments& arguments) {
  Options& options = arguments.options;
  const auto whole = [&](const std::string& flag, std::int64_t least, std::size_t fallback) {
    if (!line.has(flag)) return fallback;
    const auto value = line.values[flag].as<std::int64_t>();
    if (value < least) {
      throw std::invalid_argument("--" + flag + " is " + std::to_string(value) +
                                  ", but must be at least " + std::to_string(least));
    }
    return static_cast<std::size_t>(value);
  };
  const auto choice = [&](const std::string& flag, const std::vector<std::string>& choices) {
    return choice_of(flag, line.has(flag) ? line.values[flag].as<std::string>() : "default",
                     choices);
  };
  options.matches = whole("matches", 1, 0);
  if (line.has("instances"))
    options.instances = parse_instances(line.values["instances"].as<std::string>());
  if (line.has("mesh-points")) arguments.mesh_points = whole("mesh-points", 0, 0);
  options.threads =
      std::min<std::size_t>(whole("threads", 0, 0), std::numeric_limits<unsigned>::max());
  options.max_facets = whole("max-facets", 1, options.max_facets);
  options.effort = static_cast<Effort>(choice("effort", {"fast", "default", "thorough"}));
  if (line.has("solver")) options.solver = parse_solver(line.values["solver"].as<std::string>());
  if (line.has("search")) options.search = parse_search(line.values["search"].as<std::string>());
  options.assignment = static_cast<AssignmentBackend>(choice("assignment", {"default", "lemon"}));
  if (line.has("model")) options.model = parse_model(line.values["model"].as<std::string>());
  if (line.has("overlap") && !(options.overlap > 0 && options.overlap <= 1)) {
    throw std::invalid_argument("--overlap is " + io::text_of(options.overlap) +
                                ", but must be above 0 and at most 1");
  }
  if (line.has("within") && options.within == 0)
    throw std::invalid_argument("--within is 0, but must be positive");
  if (line.has("max-rotation")) {
    const auto degrees = line.values["max-rotation"].as<double>();
    if (!(degrees >= 0))
      throw std::invalid_argument("--max-rotation is " + io::text_of(degrees) +
                                  ", but must be at least 0");
    options.max_rotation = degrees * static_cast<double>(EIGEN_PI) / 180;
  }
}

io::Columns columns_for(const CommandLine& line, const std::string& flag, const std::string& path) {
  io::Columns columns;
  if (line.has(flag) || (line.has("columns") && io::takes_columns(path))) {
    boost::split(columns, line.values[line.has(flag) ? flag : "columns"].as<std::string>(),
                 [](char c) { return c == ','; });
  }
  for (std::string& name : columns) name = std::string(io::trimmed(name));
  return columns;
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  po::options_description flags = describe_flags(arguments);
  const std::optional<CommandLine> line = read_command_line(argc, argv, kUsage, flags);
  if (!line) return std::nullopt;
  if (line->has("version")) {
    std::cout << "pcl_ia_register " PCL_IA_VERSION "\n";
    return std::nullopt;
  }
  if (line->files.size() < 2) {
    throw std::invalid_argument("expected two files, SOURCE and TARGET, or more, but got " +
                                std::to_string(line->files.size()) + "; see --help for usage");
  }
  for (const auto& [flag, value] : line->values) {
    if (!value.defaulted()) arguments.flags.insert(flag);
  }
  arguments.options.identity_is_guess = !arguments.guess.empty();
  if (arguments.guess == "identity" && !std::filesystem::exists(arguments.guess))
    arguments.guess.clear();
  const bool are_many = line->files.size() > 2;
  for (const std::string& flag :
       are_many
           ? std::vector<std::string>{"matches", "overlap", "pairs", "allow-mirror", "certify",
                                      "solver", "instances", "source-columns", "target-columns"}
           : std::vector<std::string>{"output-folder", "graph"}) {
    if (arguments.flags.count(flag) > 0) {
      throw std::invalid_argument("--" + flag + " is for " +
                                  (are_many ? "two files" : "three files or more") +
                                  ", but there are " + std::to_string(line->files.size()));
    }
  }
  if (arguments.options.evaluate && !arguments.options.identity_is_guess)
    throw std::invalid_argument("--evaluate is given, but there is no --guess to score");
  if (arguments.options.distances && arguments.output.empty() && arguments.output_folder.empty())
    throw std::invalid_argument("--distances is given, but there is no --output to write them to");
  if (line->has("ignore-colors")) arguments.options.ignore_colours = true;
  if (are_many) {
    arguments.scans = line->files;
    for (const std::string& path : line->files)
      arguments.scan_columns.push_back(columns_for(*line, "source-columns", path));
    convert_values(*line, arguments);
    return arguments;
  }
  arguments.source = line->files[0];
  arguments.target = line->files[1];
  arguments.source_columns = columns_for(*line, "source-columns", arguments.source);
  arguments.target_columns = columns_for(*line, "target-columns", arguments.target);
  if (line->has("columns") && arguments.source_columns.empty() && arguments.target_columns.empty())
    throw std::invalid_argument("--columns is given, but neither file is a table or a .bin");
  if (line->has("pairs") && arguments.pairs.empty())
    throw std::invalid_argument("--pairs names no file");
  convert_values(*line, arguments);
  if (!arguments.pairs.empty() && arguments.mesh_points.value_or(0) > 0)
    throw std::invalid_argument(
        "--pairs names the files' own points, so --mesh-points cannot replace them");
  return arguments;
}

std::string with_flags(std::string message) {
  for (const std::string name :
       {"matches", "overlap", "min_scale", "max_scale", "max_translation", "max_origin_translation",
        "max_rotation", "epsilon", "max_facets", "gap", "certify", "within", "search", "time_limit",
        "noise", "min_confidence", "allow_mirror", "instances", "evaluate"}) {
    const std::string flag = "--" + boost::replace_all_copy(name, "_", "-");
    for (const char* follows : {" is ", ", ", " rules out "})
      boost::replace_all(message, name + follows, flag + follows);
  }
  return message;
}

std::string naming_its_file(const Result& error, const Arguments& arguments) {
  std::string message = with_flags(error.message);
  switch (error.reason) {
    case Reason::bad_guess:
      return "--guess " + arguments.guess + ": " + message;
    case Reason::bad_pairs:
      return arguments.pairs + ": --" + message;
    case Reason::bad_source:
      return arguments.source + ": " + message;
    case Reason::bad_target:
      return arguments.target + ": " + message;
    default:
      return message;
  }
}

}  // namespace pcl_ia::tool
