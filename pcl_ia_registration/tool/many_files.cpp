#include <pcl_ia_registration/tool/many_files.h>

#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/report/report.h>
#include <pcl_ia_registration/tool/command_line.h>
#include <pcl_ia_registration/tool/graph_file.h>
#include <pcl_ia_registration/tool/idle_flags.h>
#include <pcl_ia_registration/tool/outputs.h>
#include <pcl_ia_registration/tool/printing.h>
#include <pcl_ia_registration/tool/watch.h>

#include <deque>
#include <filesystem>

namespace pcl_ia::tool {
namespace {

namespace fs = std::filesystem;

std::string moved_name(const Arguments& arguments, std::size_t scan) {
  return (fs::path(arguments.output_folder) / fs::path(arguments.scans[scan]).filename()).string();
}

/// Groups share no frame, so each after the first gets a file of its own.
std::string merged_name(const Arguments& arguments, std::size_t group) {
  fs::path path = arguments.output;
  if (group > 0)
    path.replace_filename(path.stem().string() + "_group" + std::to_string(group) +
                          path.extension().string());
  return path.string();
}

/// Before any work: each output can be written, and replaces neither an input nor another output.
void check_outputs_of_many(const Arguments& arguments, const std::deque<Input>& inputs) {
  Outputs outputs;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    outputs.protect(arguments.scans[k], "the scan " + arguments.scans[k]);
    outputs.protect(inputs[k].file().companion, "a part of the input");
  }
  if (!is_same_file(arguments.guess, arguments.saved_transformation))
    outputs.protect(arguments.guess, "the guesses");
  outputs.claim(arguments.graph, "--graph");
  outputs.claim(arguments.saved_transformation, "--save-transformation");
  outputs.claim(arguments.report, "--report");
  if (!arguments.output.empty()) io::check_writable(arguments.output, {});
  for (std::size_t k = 0; !arguments.output.empty() && k < inputs.size(); ++k)
    outputs.claim(merged_name(arguments, k), "--output");
  if (arguments.output_folder.empty()) return;
  fs::create_directories(arguments.output_folder);
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    outputs.claim(moved_name(arguments, k), "the moved " + arguments.scans[k]);
    if (inputs[k].file().size() > 0) io::check_writable(moved_name(arguments, k), inputs[k].file());
  }
}

SetAudit place_watched(const Arguments& arguments, const std::deque<Input>& inputs) {
  std::vector<Eigen::Matrix4d> guesses(arguments.options.identity_is_guess ? inputs.size() : 0,
                                       Eigen::Matrix4d::Identity());
  if (!arguments.guess.empty()) guesses = io::read_transforms(arguments.guess, inputs.size());
  std::vector<Scan> scans;
  scans.reserve(inputs.size());
  for (const Input& input : inputs)
    scans.push_back(
        input.as_scan(guesses.empty() ? std::nullopt : std::optional(guesses[scans.size()])));
  Options options = arguments.options;
  options.identity_is_guess = false;
  const Watch watch(options);
  return audit_all(scans, options);
}

void write_figures(const Arguments& arguments, const SetAudit& audit,
                   const std::deque<Input>& inputs) {
  std::vector<Eigen::Vector3d> offsets;
  std::vector<report::NamedCloud> clouds;
  for (const Input& input : inputs) {
    if (!arguments.graph.empty()) offsets.push_back(offset_for(input.file().points));
    clouds.push_back({arguments.scans[clouds.size()], input.points(), input.vertices()});
  }
  if (!arguments.graph.empty()) save_text(arguments.graph, format_g2o(audit.set, offsets));
  if (!arguments.report.empty())
    save_text(arguments.report, report::page_for(clouds, arguments.options, audit));
}

/// Numbers the points by their scan, from 1. Numbers that they had are kept under another name.
io::Notes mark_scan(std::size_t scan, bool keeps_old, io::PointFile& file) {
  const std::string name = "point_source_id";
  io::Notes notes;
  if (const io::Field* const own = file.field(name)) {
    io::Field old = *own;
    file.fields.erase(file.fields.begin() + (own - file.fields.data()));
    old.name = "given_source_id";
    if (keeps_old)
      notes.push_back("its own " + name + " is " + file.fields.emplace_back(std::move(old)).name +
                      " in the merged cloud");
  }
  add_field(name, {'U', 2}, std::vector<double>(file.size(), static_cast<double>(scan + 1)), file);
  return notes;
}

void write_clouds(const Arguments& arguments, const SetAudit& audit, std::deque<Input>& inputs) {
  const ScanSetResult& result = audit.set;
  const bool has_ids = std::any_of(inputs.begin(), inputs.end(), [](Input& input) {
    const io::Field* const ids = input.file().field("point_source_id");
    return ids != nullptr &&
           (!ids->text.empty() || ids->bytes.find_first_not_of('\0') != std::string::npos);
  });
  if (arguments.output.empty() && arguments.output_folder.empty()) return;
  std::vector<std::vector<const io::PointFile*>> groups(result.groups);
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    io::PointFile& file = inputs[k].file();
    tell(arguments.scans[k], io::transform_points(file, result.scans[k].transformation));
    const std::vector<const io::PointFile*>& own = groups[result.scans[k].group];
    if (!own.empty()) tell(arguments.scans[k], io::take_system(file, own.front()->system));
    if (file.size() == 0) continue;
    if (arguments.options.distances)
      tell(arguments.scans[k], add_field("distance", {'F', 4}, audit.scans[k].distances, file));
    if (!arguments.output_folder.empty())
      tell(moved_name(arguments, k), io::write_points(moved_name(arguments, k), file));
    if (!arguments.output.empty()) tell(arguments.scans[k], mark_scan(k, has_ids, file));
    groups[result.scans[k].group].push_back(&file);
  }
  for (std::size_t group = 0; !arguments.output.empty() && group < groups.size(); ++group) {
    if (groups[group].empty()) continue;
    const std::string path = merged_name(arguments, group);
    io::Notes notes;
    if (group > 0)
      notes.push_back("it holds group " + std::to_string(group) + ", in a frame of its own");
    io::PointFile merged = io::merge_points(groups[group], notes);
    tell(path, notes);
    tell(path, io::write_points(path, std::move(merged)));
  }
}

}  // namespace

int register_many(const Arguments& arguments) {
  std::deque<Input> inputs;
  std::vector<const Input*> all;
  for (const std::string& path : arguments.scans) {
    try {
      inputs.emplace_back(path, arguments.scan_columns[inputs.size()], arguments.mesh_points);
    } catch (const io::NoPoints&) {
      inputs.emplace_back(io::PointFile(), 0);  // It ends in a group of its own.
    }
    tell(path, inputs.back().file().notes);
    all.push_back(&inputs.back());
  }
  check_outputs_of_many(arguments, inputs);
  warn_of_idle_flags(arguments, all);
  for (std::size_t k = 1; k < inputs.size(); ++k)
    tell(arguments.scans[k], compare_units(inputs[k].file(), inputs[0].file()));
  const SetAudit audit = place_watched(arguments, inputs);
  const ScanSetResult& result = audit.set;
  if (result.failed()) throw std::runtime_error(with_flags(result.message));

  print_answer(arguments.json ? as_json(audit, arguments.scans) + '\n'
                              : as_summary(audit, arguments.scans));
  std::string poses;
  for (const PlacedScan& scan : result.scans)
    poses += io::format_transform(scan.transformation) + '\n';
  if (!is_spared(arguments.saved_transformation, arguments.guess, "the guess",
                 result.stop_reason == StopReason::time_limit && result.groups > 1))
    save_text(arguments.saved_transformation, poses);
  write_figures(arguments, audit, inputs);
  write_clouds(arguments, audit, inputs);
  return audit.reason == Reason::none ? kConverged : kNotConverged;
}

}  // namespace pcl_ia::tool
