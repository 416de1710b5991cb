#include "comparison/inputs.h"

#include <pcl_ia_registration/tool/input.h>
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/align.h>

namespace pcl_ia::comparison {

void add_input_flags(tool::po::options_description& flags, Model usual) {
  flags.add_options()("model", tool::po::value<std::string>()->default_value(name_of(usual)),
                      "the transformation model");
  flags.add_options()("seed", tool::po::value<std::uint64_t>()->default_value(1),
                      "chooses the generated pair");
}

simulation::Cloud read_cloud(const std::string& path) {
  const tool::Input input(path, {}, std::nullopt);
  simulation::Cloud points = simulation::Cloud::Map(input.points().doubles, 3, input.points().size);
  Eigen::Index count = 0;
  for (const auto& point : points.colwise()) {
    if (point.allFinite()) points.col(count++) = point;
  }
  if (count == 0) throw io::FileError(path + ": none of its points is finite");
  return points.leftCols(count);
}

simulation::Case load_pair(const tool::CommandLine& line) {
  const Model model = tool::parse_model(line.values["model"].as<std::string>());
  const auto seed = line.values["seed"].as<std::uint64_t>();
  if (line.files.size() == 2) {
    simulation::Case pair;
    pair.model = model;
    pair.source = read_cloud(line.files[0]);
    pair.target = read_cloud(line.files[1]);
    return pair;
  }
  if (!line.files.empty())
    throw std::invalid_argument("give two files, SOURCE and TARGET, or none");
  if (model == Model::rigid3d) return simulation::living_room(seed);
  if (simulation::dimensions_of(model) == 3)
    return simulation::displaced_scans(simulation::Subject::object, 80000, seed, model);
  simulation::Random random(seed);
  return simulation::disturbed_shape(simulation::random_shape(150, 2, random), model, {0.15, 0.4},
                                     random);
}

Result align_pair(const simulation::Case& pair, const Options& given) {
  Options options = given;
  options.model = pair.model;
  Result result = align(pair.source, pair.target, options);
  if (result.failed()) {
    throw std::runtime_error(result.message);
  }
  return result;
}

}  // namespace pcl_ia::comparison
