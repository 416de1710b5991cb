#include <pcl_ia_registration/tool/idle_flags.h>

#include <pcl_ia_registration/tool/printing.h>

#include <Eigen/LU>

#include <algorithm>

namespace pcl_ia::tool {
namespace {

struct Rule {
  std::vector<std::string> flags;
  bool are_idle;
  const char* reason;
};

std::vector<Rule> rules_for(const Arguments& arguments, const std::vector<const Input*>& inputs) {
  const Options& options = arguments.options;
  const auto count = [&](const auto& has) {
    return std::count_if(inputs.begin(), inputs.end(), has);
  };
  const bool are_many = !arguments.scans.empty();
  const bool is_local = options.search == Search::local;
  const bool is_rigid = options.model == Model::rigid3d || options.model == Model::rigid2d ||
                        options.model == Model::yaw3d;
  const bool keeps_handedness =
      (is_local || options.max_rotation < static_cast<double>(EIGEN_PI)) &&
      options.guess.topLeftCorner<3, 3>().determinant() > 0;
  const auto is_empty = [](const io::Columns& columns) { return columns.empty(); };
  const char* const no_file = "it names no file";
  return {
      {{"guess"}, arguments.guess.empty() && !options.identity_is_guess, no_file},
      {{"output"}, arguments.output.empty(), no_file},
      {{"output-folder"}, arguments.output_folder.empty(), no_file},
      {{"graph"}, arguments.graph.empty(), no_file},
      {{"report"}, arguments.report.empty(), no_file},
      {{"save-transformation"}, arguments.saved_transformation.empty(), no_file},
      {{"max-rotation", "max-translation", "max-origin-translation", "search"},
       are_many && arguments.guess.empty() && !options.identity_is_guess,
       "for many scans it needs --guess"},
      {{"columns"},
       are_many &&
           std::all_of(arguments.scan_columns.begin(), arguments.scan_columns.end(), is_empty),
       "no file is a table or a .bin"},
      {{"columns"},
       arguments.flags.count("source-columns") + arguments.flags.count("target-columns") == 2,
       "--source-columns and --target-columns take its place"},
      {{"mesh-points"},
       count([](const Input* input) { return !io::faces_of(input->file()).ends.empty(); }) == 0,
       "no file is a mesh"},
      {{"ignore-colours", "ignore-colors"},
       count([](const Input* input) { return input->colours().size > 0; }) < 2,
       "it takes two files with colours or intensities"},
      {{"min-scale", "max-scale"}, is_rigid, "the model does not scale"},
      {{"max-rotation"}, options.model == Model::scale3d, "the model does not turn"},
      {{"max-rotation"},
       options.max_rotation >= static_cast<double>(EIGEN_PI),
       "no turn is larger"},
      {{"allow-mirror"}, keeps_handedness, "the answer must keep the handedness of the guess"},
      {{"gap"},
       !options.certify && options.solver != Solver::concave,
       "no proof is asked for with --certify"},
      {{"epsilon", "max-facets"},
       is_local && !are_many && !options.certify,
       "--search local searches no further than the guess"},
      {{"effort"}, options.solver == Solver::published, "the published solver has no budget"},
      {{"epsilon"}, options.solver == Solver::inner, "that solver goes on past it"},
  };
}

}  // namespace

void warn_of_idle_flags(const Arguments& arguments, const std::vector<const Input*>& inputs) {
  for (const Rule& rule : rules_for(arguments, inputs)) {
    for (const std::string& flag : rule.flags) {
      if (rule.are_idle && arguments.flags.count(flag) > 0)
        tell("--" + flag, {std::string("it has no effect, as ") + rule.reason});
    }
  }
}

}  // namespace pcl_ia::tool
