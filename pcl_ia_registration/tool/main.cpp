// pcl_ia_register: aligns two point files, or many.

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/pairs_file.h>
#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/tool/arguments.h>
#include <pcl_ia_registration/tool/command_line.h>
#include <pcl_ia_registration/tool/input.h>
#include <pcl_ia_registration/tool/many_files.h>
#include <pcl_ia_registration/tool/printing.h>
#include <pcl_ia_registration/tool/watch.h>

#include <pcl_ia_registration/align.h>

#include <csignal>
#include <iostream>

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
  options.source_sensor = source.sensor();
  options.target_sensor = target.sensor();
  options.source_mesh = source.mesh();
  options.target_mesh = target.mesh();
  options.source_colours = source.colours();
  options.target_colours = target.colours();
  const Watch watch(options);
  return align(source.points(), target.points(), options);
}

io::Notes add_distances(const Result& result, io::PointFile& file) {
  io::Field distances{"distance", {'F', 4}};
  io::Field inliers{"inlier", {'U', 1}};
  for (const double distance : result.distances) distances.append(distance);
  for (const bool is_inlier : result.inliers) inliers.append(is_inlier ? 1 : 0);
  io::Notes notes;
  for (io::Field& field : std::array{std::move(distances), std::move(inliers)}) {
    // The file's own field of that name may mean something else.
    const std::string name = field.name;
    for (int copy = 2; file.field(field.name) != nullptr; ++copy)
      field.name = name + '_' + std::to_string(copy);
    if (field.name != name)
      notes.push_back("it has a field " + name + " already, so the new one is " + field.name);
    file.fields.push_back(std::move(field));
  }
  return notes;
}

int register_files(Arguments arguments) {
  const std::string& saved = arguments.saved_transformation;
  if (!saved.empty()) io::naming_file(saved, [&] { io::check_folder(saved); });
  if (!arguments.guess.empty()) arguments.options.guess = io::read_transform(arguments.guess);
  Input source = read_input(arguments.source, arguments.source_columns, arguments);
  if (!arguments.output.empty()) io::check_writable(arguments.output, source.file());
  Result result = align_watched(
      source, read_input(arguments.target, arguments.target_columns, arguments), arguments);
  if (result.failed())
    throw std::runtime_error(naming_its_file(with_flags(result.message), arguments));
  if (result.message.find(" rules out ") != std::string::npos)
    result.message = with_flags(result.message);

  // Printed first, so that a failed write does not lose the answer.
  std::cout << (arguments.json ? as_json(result) + '\n' : as_summary(result, arguments.options))
            << std::flush;
  if (!std::cout) throw std::runtime_error("standard output cannot be written");
  if (!saved.empty()) {
    io::naming_file(saved,
                    [&] { io::write_bytes(saved, io::format_transform(result.transformation)); });
  }
  if (!arguments.output.empty()) {
    tell(arguments.output, io::transform_points(source.file(), result.transformation));
    if (arguments.options.distances) tell(arguments.output, add_distances(result, source.file()));
    tell(arguments.output, io::write_points(arguments.output, std::move(source.file())));
  }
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
