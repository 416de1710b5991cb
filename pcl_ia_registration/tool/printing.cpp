#include <pcl_ia_registration/tool/printing.h>

#include <pcl_ia_registration/io/text.h>
#include <pcl_ia_registration/io/transform_file.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <boost/property_tree/json_parser/error.hpp>
// After that, which it needs.
#include <boost/property_tree/json_parser/detail/write.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace pcl_ia::tool {
namespace {

std::string json_number(double value) {
  if (!std::isfinite(value)) return "null";
  // Some readers take plain digits for an integer, and refuse one that is too large.
  constexpr double kLargestInteger = 1e9;
  const std::string text = io::text_of(value + 0.0);
  return std::abs(value) > kLargestInteger && text.find_first_of(".e") == std::string::npos
             ? text + ".0"
             : text;
}

std::string json_flag(bool value) {
  return value ? "true" : "false";
}

/// A file's name may have any bytes. Those that are not UTF-8 are left out.
std::string json_string(const std::string& text) {
  return '"' +
         boost::property_tree::json_parser::create_escapes(
             boost::locale::conv::utf_to_utf<char>(text)) +
         '"';
}

std::string json_array(const std::vector<std::string>& items) {
  return "[" + boost::join(items, ", ") + "]";
}

std::string json_object(const std::vector<std::pair<const char*, std::string>>& members) {
  std::vector<std::string> items;
  items.reserve(members.size());
  for (const auto& [key, value] : members) items.push_back(json_string(key) + ": " + value);
  return "{" + boost::join(items, ", ") + "}";
}

template <typename Numbers>
std::string json_numbers(const Numbers& values) {
  std::vector<std::string> numbers;
  numbers.reserve(values.size());
  for (const double value : values) numbers.push_back(json_number(value));
  return json_array(numbers);
}

template <typename Matrix>
std::string json_matrix(const Matrix& matrix) {
  std::vector<std::string> rows;
  for (const auto& row : matrix.rowwise()) rows.push_back(json_numbers(row));
  return json_array(rows);
}

}  // namespace

std::string as_json(const Result& result) {
  std::vector<std::string> runners_up;
  for (const RunnerUp& rival : result.runners_up) {
    runners_up.push_back(json_object({{"transformation", json_matrix(rival.transformation)},
                                      {"relative_score", json_number(rival.relative_score)}}));
  }
  std::vector<std::string> instances;
  for (const Instance& copy : result.instances) {
    instances.push_back(json_object({{"transformation", json_matrix(copy.transformation)},
                                     {"confidence", json_number(copy.confidence)},
                                     {"visible_share", json_number(copy.visible_share)},
                                     {"ambiguous", json_flag(copy.ambiguous)},
                                     {"rmse", json_number(copy.rmse)},
                                     {"information", json_matrix(copy.information)}}));
  }
  std::vector<std::pair<const char*, std::string>> stages;
  for (const Stage& stage : result.stages)
    stages.emplace_back(stage.name.c_str(), json_number(stage.seconds));
  return json_object({
      {"transformation", json_matrix(result.transformation)},
      {"converged", json_flag(result.converged)},
      {"seconds", json_number(result.seconds)},
      {"overlap", json_number(result.overlap)},
      {"rmse", json_number(result.rmse)},
      {"energy", json_number(result.energy)},
      {"stop_reason", json_string(name_of(result.stop_reason))},
      {"lower_bound", json_number(result.lower_bound)},
      {"certified", json_flag(result.certified)},
      {"problem", json_object({{"source_size", std::to_string(result.problem.source_size)},
                               {"target_size", std::to_string(result.problem.target_size)},
                               {"matches", std::to_string(result.problem.matches)},
                               {"sampled", json_flag(result.problem.sampled)},
                               {"within", json_number(result.problem.within)}})},
      {"ambiguous", json_flag(result.ambiguous)},
      {"free_directions", std::to_string(result.free_directions)},
      {"runners_up", json_array(runners_up)},
      {"message", json_string(result.message)},
      {"iterations", std::to_string(result.iterations)},
      {"work", json_object({{"assignments", std::to_string(result.work.assignments)},
                            {"facets", std::to_string(result.work.facets)},
                            {"cells", std::to_string(result.work.cells)}})},
      {"stage_seconds", json_object(stages)},
      {"information", json_matrix(result.information)},
      {"noise", json_number(result.noise)},
      {"source_noise", json_number(result.source_noise)},
      {"target_noise", json_number(result.target_noise)},
      {"used_colours", json_flag(result.used_colours)},
      {"confidence", json_number(result.confidence)},
      {"mirrored", json_flag(result.mirrored)},
      {"instances", json_array(instances)},
      {"reason", json_string(name_of(result.reason))},
      {"unit_factor", json_number(result.unit_factor)},
      {"disputed_place", result.disputed_place ? json_numbers(*result.disputed_place) : "null"},
      {"surface_rmse", json_number(result.surface_rmse)},
      {"uncertainty", json_number(result.uncertainty)},
      {"fitted_transformation", json_matrix(result.fitted_transformation)},
      {"correction", json_number(result.correction)},
      {"better_transformation",
       result.better_transformation ? json_matrix(*result.better_transformation) : "null"},
  });
}

std::string as_summary(const Result& result, const Options& options) {
  std::ostringstream out;
  out << std::setprecision(3) << (result.converged ? "converged" : "not converged") << " in "
      << result.seconds << " s";
  if (!result.converged) out << ": " << result.message;
  if (options.evaluate) out << "\nour own fit would move the pose by " << result.correction;
  out << "\ndistance to the surface " << result.surface_rmse << " (rms), uncertainty "
      << result.uncertainty << "\noverlap " << std::lround(100 * result.overlap) << "%, rmse "
      << result.rmse << ", noise " << result.noise << ", confidence " << result.confidence
      << (result.used_colours ? ", with colours\n" : "\n");
  if (result.mirrored) out << "the transformation mirrors\n";
  if (result.converged && result.ambiguous) {
    out << "ambiguous: "
        << (result.free_directions > 0 ? "the overlap leaves a direction free\n"
                                       : "another pose fits about as well\n");
  }
  out << std::setprecision(6) << "energy " << result.energy << " for " << result.problem.matches
      << " matches of " << result.problem.source_size << " and " << result.problem.target_size
      << (result.problem.sampled ? " sampled" : "") << " points (" << name_of(result.stop_reason)
      << ")\n";
  if (result.problem.within > 0) {
    out << (result.certified ? "certified: no pose" : "not certified that no pose")
        << " further than " << result.problem.within << " has less energy\n";
  } else if (options.certify || result.certified) {
    out << (result.certified ? "certified optimal" : "not certified") << ", lower bound "
        << result.lower_bound << '\n';
  }
  out << "transformation\n" << io::format_transform(result.transformation) << std::setprecision(3);
  for (std::size_t k = 0; k < result.instances.size(); ++k) {
    const Instance& copy = result.instances[k];
    out << "instance " << k + 1 << " of " << result.instances.size() << ": confidence "
        << copy.confidence << ", " << std::lround(100 * copy.visible_share) << "% visible"
        << (copy.ambiguous ? ", ambiguous\n" : "\n") << io::format_transform(copy.transformation);
  }
  return out.str();
}

std::string as_json(const SetAudit& audit, const std::vector<std::string>& files) {
  const ScanSetResult& result = audit.set;
  std::vector<std::string> scans;
  for (const PlacedScan& scan : result.scans) {
    const ScanFigures& figures = audit.scans[scans.size()];
    scans.push_back(json_object({{"transformation", json_matrix(scan.transformation)},
                                 {"group", std::to_string(scan.group)},
                                 {"message", json_string(scan.message)},
                                 {"file", json_string(files[scans.size()])},
                                 {"uncertainty", json_number(figures.uncertainty)},
                                 {"misclosure", json_number(figures.misclosure)},
                                 {"suspect", json_flag(figures.suspect)}}));
  }
  std::vector<std::string> joins;
  for (const Join& join : result.joins) {
    const JoinFigures& figures = audit.joins[joins.size()];
    joins.push_back(json_object({{"source", std::to_string(join.source)},
                                 {"target", std::to_string(join.target)},
                                 {"transformation", json_matrix(join.transformation)},
                                 {"confidence", json_number(join.confidence)},
                                 {"overlap", json_number(join.overlap)},
                                 {"information", json_matrix(join.information)},
                                 {"source_file", json_string(files[join.source])},
                                 {"target_file", json_string(files[join.target])},
                                 {"surface_rmse", json_number(figures.surface_rmse)},
                                 {"noise", json_number(figures.noise)},
                                 {"uncertainty", json_number(figures.uncertainty)},
                                 {"ambiguous", json_flag(figures.ambiguous)},
                                 {"misclosure", json_number(figures.misclosure)},
                                 {"suspect", json_flag(figures.suspect)}}));
  }
  return json_object({{"scans", json_array(scans)},
                      {"joins", json_array(joins)},
                      {"groups", std::to_string(result.groups)},
                      {"stop_reason", json_string(name_of(result.stop_reason))},
                      {"seconds", json_number(result.seconds)},
                      {"alignments", std::to_string(result.alignments)},
                      {"reason", json_string(name_of(audit.reason))}});
}

std::string as_summary(const SetAudit& audit, const std::vector<std::string>& files) {
  const ScanSetResult& result = audit.set;
  std::ostringstream out;
  out << std::setprecision(3) << files.size() << " scans in " << result.groups
      << (result.groups == 1 ? " group" : " groups") << ", with " << result.joins.size()
      << " joins, in " << result.seconds << " s";
  if (result.stop_reason != StopReason::work_budget)
    out << " (" << name_of(result.stop_reason) << ')';
  out << '\n';
  for (std::size_t k = 0; k < audit.joins.size(); ++k) {
    if (!audit.joins[k].suspect) continue;
    out << "suspect join: " << files[result.joins[k].source] << " on "
        << files[result.joins[k].target] << " misses by " << audit.joins[k].misclosure
        << ", where the noise is " << audit.joins[k].noise << '\n';
  }
  for (std::size_t k = 0; k < files.size(); ++k) {
    const PlacedScan& scan = result.scans[k];
    out << files[k] << ": group " << scan.group << (scan.message.empty() ? "" : ", alone: ")
        << scan.message << (audit.scans[k].suspect ? ", suspect" : "");
    if (scan.message.empty())
      out << ", misclosure " << audit.scans[k].misclosure << ", uncertainty "
          << audit.scans[k].uncertainty;
    out << '\n' << io::format_transform(scan.transformation);
  }
  return out.str();
}

void tell(const std::string& path, const io::Notes& notes) {
  for (const std::string& note : notes)
    std::cerr << "pcl_ia_register: " << path << ": " << note << '\n';
}

std::string as_status(const Progress& progress) {
  std::ostringstream out;
  out << std::lround(progress.seconds) << " s  " << progress.stage;
  if (const std::vector<std::size_t>& groups = progress.scan_groups; !groups.empty()) {
    out << "  " << groups.size() << " scans in "
        << *std::max_element(groups.begin(), groups.end()) + 1 << " groups";
    return out.str();
  }
  out << std::setprecision(5) << "  energy " << progress.energy << "  bound "
      << progress.lower_bound;
  if (progress.work.cells > 0) {
    out << "  ruled out " << std::fixed << 100 * progress.closed << "%";
  } else {
    out << "  facets " << progress.work.facets;
  }
  return out.str();
}

}  // namespace pcl_ia::tool
