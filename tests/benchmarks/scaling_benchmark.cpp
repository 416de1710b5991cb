// Time and memory as the clouds grow, for an alignment, a proof and many scans.

#include <pcl_ia_registration/tool/command_line.h>
#include "measure.h"
#include "simulation/building.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/align_all.h>

#include <cstdio>

namespace {

using namespace pcl_ia;

void measure_alignments(int most) {
  std::printf("%10s %9s %10s %9s %9s\n", "points", "seconds", "clouds MB", "extra MB", "error mm");
  for (std::int64_t size = 10000; size <= most; size *= 10) {
    const simulation::Case pair =
        simulation::displaced_scans(simulation::Subject::room, static_cast<int>(size), 1);
    // Laid out as pcl::PointXYZ is.
    const Eigen::Matrix4Xf source = pair.source.cast<float>().colwise().homogeneous();
    const Eigen::Matrix4Xf target = pair.target.cast<float>().colwise().homogeneous();
    const benchmarks::MemoryPeak memory;
    const Result result = align(source.topRows<3>(), target.topRows<3>());
    std::printf("%10td %9.3f %10.0f %9.0f %9.2f\n", source.cols(), result.seconds,
                static_cast<double>(source.size() + target.size()) * sizeof(float) / (1U << 20U),
                memory.megabytes(), 1000 * pair.error(result.transformation));
  }
}

/// A shape with 1% noise and a fifth of the points outliers, at each size until the proof fails.
void measure_proofs(Model model, double time_limit) {
  for (const int size : {15, 30, 60, 120, 250, 500}) {
    simulation::Random random(size);
    const simulation::Cloud shape =
        simulation::random_shape(size * 4 / 5, simulation::dimensions_of(model), random);
    const simulation::Case pair = simulation::disturbed_shape(shape, model, {0, 0.25}, random);
    Options options;
    options.model = model;
    options.matches = pair.matches;
    options.certify = true;
    options.time_limit = time_limit;
    const benchmarks::MemoryPeak memory;
    const Result result = align(pair.source, pair.target, options);
    std::printf("%-13s %4d points %7.2f s %10.0f cells %5.0f MB  %s\n", name_of(model), size,
                result.seconds, static_cast<double>(result.work.cells), memory.megabytes(),
                name_of(result.stop_reason));
    std::fflush(stdout);
    if (!result.certified) return;
  }
}

void measure_survey(int count) {
  const simulation::ScanSurvey survey = simulation::survey_building(count, 12000, 1);
  const benchmarks::MemoryPeak memory;
  const ScanSetResult result = align_all(survey.scans);
  double worst = 0;
  for (const Join& join : result.joins) {
    worst = std::max(worst, survey.error(join.source, result.scans[join.source].transformation,
                                         join.target, result.scans[join.target].transformation));
  }
  std::printf(
      "%d scans: %zu groups, %zu alignments, %.1f s, %.0f extra MB; joined scans are at most %.1f "
      "mm off\n",
      count, result.groups, result.alignments, result.seconds, memory.megabytes(), 1000 * worst);
}

/// Each set is audited as it is, with a station moved by five times the noise, and with one turned.
void measure_audits(int sets) {
  constexpr int kStations = 6;
  Options options;
  options.evaluate = true;
  std::array<int, 3> right{};
  for (int set = 0; set < sets; ++set) {
    const simulation::ScanSurvey survey = simulation::survey_building(kStations, 12000, set + 1);
    std::vector<Scan> scans;
    scans.reserve(kStations);
    for (int k = 0; k < kStations; ++k)
      scans.push_back({detail::view_of_matrix(survey.scans[k]), survey.poses[k].matrix()});
    const auto names_only = [&](const SetAudit& audit, int station) {
      for (int k = 0; k < kStations; ++k) {
        if (audit.scans[k].suspect != (k == station)) return 0;
      }
      return 1;
    };
    const SetAudit sound = audit_all(scans, options);
    right[0] += names_only(sound, -1);
    const int station = set % kStations;
    const Eigen::Vector3d way = simulation::Random(set).normal_points(1).normalized();
    scans[station].guess =
        (Eigen::Translation3d(5 * sound.joins.at(0).noise * way) * survey.poses[station]).matrix();
    right[1] += names_only(audit_all(scans, options), station);
    const Eigen::Translation3d middle(
        (survey.poses[station] * survey.scans[station]).rowwise().mean());
    scans[station].guess =
        (middle * Eigen::AngleAxisd(simulation::kTurn / 2, Eigen::Vector3d::UnitZ()) *
         middle.inverse() * survey.poses[station])
            .matrix();
    right[2] += names_only(audit_all(scans, options), station);
  }
  std::printf(
      "Of %d sets, none is accused in %d. It names just the moved one in %d, and the turned one in "
      "%d\n",
      sets, right[0], right[1], right[2]);
}

int measure_scaling(int argc, char** argv) {
  int most = 0;
  tool::po::options_description flags("Options");
  flags.add_options()("points", tool::po::value(&most)->default_value(10000000),
                      "the size of the largest clouds");
  flags.add_options()("proofs", tool::po::value<double>(),
                      "measure proofs, each for at most these seconds");
  flags.add_options()("scans", tool::po::value<int>(), "measure this many scans of one building");
  flags.add_options()("audits", tool::po::value<int>(), "audit this many sets of given poses");
  const auto line = tool::read_command_line(argc, argv, "Usage: pcl_ia_scaling_benchmark", flags);
  if (line && line->has("proofs")) {
    for (const Model model : all_models())
      measure_proofs(model, line->values["proofs"].as<double>());
  } else if (line && line->has("scans")) {
    measure_survey(line->values["scans"].as<int>());
  } else if (line && line->has("audits")) {
    measure_audits(line->values["audits"].as<int>());
  } else if (line) {
    measure_alignments(most);
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return tool::run_program("pcl_ia_scaling_benchmark", [&] { return measure_scaling(argc, argv); });
}
