// pcl_ia_register: aligns two point files, or many.

#include <pcl_ia_registration/io/pairs_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/report/report.h>
#include <pcl_ia_registration/tool/arguments.h>
#include <pcl_ia_registration/tool/command_line.h>
#include <pcl_ia_registration/tool/idle_flags.h>
#include <pcl_ia_registration/tool/many_files.h>
#include <pcl_ia_registration/tool/outputs.h>
#include <pcl_ia_registration/tool/printing.h>
#include <pcl_ia_registration/tool/watch.h>

#include <pcl_ia_registration/align.h>

#include <csignal>

namespace pcl_ia::tool {
namespace {

Input read_input(const std::string& path, const io::Columns& columns, const Arguments& arguments) {
  // --matches counts the file's own points, and --pairs names them.
  const bool takes_vertices =
      (arguments.options.matches > 0 || !arguments.pairs.empty()) && !arguments.mesh_points;
  Input input(path, columns, takes_vertices ? 0 : arguments.mesh_points);
  tell(path, input.file().notes);
  return input;
}

Result align_watched(const Input& source, const Input& target, const Arguments& arguments) {
  Options options = arguments.options;
  if (!arguments.pairs.empty())
    options.pairs = io::read_pairs(arguments.pairs, source.points().size, target.points().size);
  describe_inputs(source, target, options);
  options.distances = options.distances || !arguments.report.empty();
  const Watch watch(options);
  return align(source.points(), target.points(), options);
}

/// Only the output may replace the source, and only the saved matrix the guess.
void check_outputs(const Arguments& arguments, const Input& source, const Input& target) {
  Outputs outputs;
  outputs.protect(arguments.target, "the target");
  outputs.protect(arguments.pairs, "the pairs");
  for (const Input* input : {&source, &target})
    outputs.protect(input->file().companion, "a part of the input");
  if (!is_same_file(arguments.guess, arguments.saved_transformation))
    outputs.protect(arguments.guess, "the guess");
  outputs.claim(arguments.output, "--output");
  outputs.protect(arguments.source, "the source");
  outputs.claim(arguments.saved_transformation, "--save-transformation");
  outputs.protect(arguments.guess, "the guess");
  outputs.claim(arguments.report, "--report");
  if (!arguments.output.empty()) io::check_writable(arguments.output, source.file());
}

bool is_out_of_time(const Result& result) {
  return result.stop_reason == StopReason::time_limit && !result.converged;
}

void write_aligned(const Arguments& arguments, const Result& result, io::PointFile file,
                   const io::CoordinateSystem& system) {
  const std::string& path = arguments.output;
  if (is_spared(path, arguments.source, "the source", is_out_of_time(result))) return;
  tell(path, io::transform_points(file, result.transformation));
  tell(path, io::take_system(file, system));
  if (arguments.options.distances) {
    tell(path, add_field("distance", {'F', 4}, result.distances, file));
    tell(path, add_field("inlier", {'U', 1}, {result.inliers.begin(), result.inliers.end()}, file));
  }
  tell(path, io::write_points(path, std::move(file)));
}

int register_files(Arguments arguments) {
  if (!arguments.guess.empty()) arguments.options.guess = io::read_transform(arguments.guess);
  Input source = read_input(arguments.source, arguments.source_columns, arguments);
  std::optional<Input> target = read_input(arguments.target, arguments.target_columns, arguments);
  check_outputs(arguments, source, *target);
  warn_of_idle_flags(arguments, {&source, &*target});
  tell(arguments.source, compare_units(source.file(), target->file()));
  Result result = align_watched(source, *target, arguments);
  if (result.failed()) throw std::runtime_error(naming_its_file(result, arguments));
  if (result.reason == Reason::limit) result.message = with_flags(result.message);

  print_answer(arguments.json ? as_json(result) + '\n' : as_summary(result, arguments.options));
  if (!is_spared(arguments.saved_transformation, arguments.guess, "the guess",
                 is_out_of_time(result)))
    save_text(arguments.saved_transformation, io::format_transform(result.transformation));
  if (!arguments.report.empty()) {
    save_text(arguments.report,
              report::page_for({arguments.source, source.points(), source.vertices()},
                               {arguments.target, target->points(), target->vertices()},
                               arguments.options, result));
  }
  const io::CoordinateSystem system = target->file().system;
  target.reset();
  if (!arguments.output.empty()) write_aligned(arguments, result, std::move(source.file()), system);
  return result.converged ? kConverged : kNotConverged;
}

}  // namespace
}  // namespace pcl_ia::tool

int main(int argc, char** argv) {
  namespace tool = pcl_ia::tool;
  return tool::run_program("pcl_ia_register", [&] {
    const std::optional<tool::Arguments> arguments = tool::parse_arguments(argc, argv);
    if (!arguments) return 0;
    std::signal(SIGXFSZ, SIG_IGN);  // A full quota must fail the write, not kill it half done.
    return arguments->scans.empty() ? tool::register_files(*arguments)
                                    : tool::register_many(*arguments);
  });
}
