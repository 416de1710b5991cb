// Aligns one pair with PCL's ICP and with this library, and prints both answers.

#include <pcl_ia_registration/io/transform_file.h>
#include "comparison/fit.h"
#include "comparison/icp.h"
#include "comparison/inputs.h"

#include <cstdio>

namespace {

using namespace pcl_ia;

void print_row(const char* method, const comparison::Answer& answer, const simulation::Case& pair) {
  const double fit = comparison::fit_of(pair, answer.transformation).share;
  std::printf("%-22s %8.3f %7.0f%% %10s", method, answer.seconds, 100 * fit,
              answer.converged ? "yes" : "no");
  if (pair.probes.size() > 0) {
    const double error = pair.error(answer.transformation);
    std::printf("   %s, off by %.2g", error <= pair.tolerance ? "right" : "wrong", error);
  }
  std::printf("\n");
}

int compare(int argc, char** argv) {
  tool::po::options_description flags("Options");
  comparison::add_input_flags(flags);
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_compare [SOURCE TARGET]", flags);
  if (!line) return 0;
  const simulation::Case pair = comparison::load_pair(*line);
  const Result ours = comparison::align_pair(pair);

  std::printf("%td and %td points%s\n\n", pair.source.cols(), pair.target.cols(),
              line->files.empty() ? ", generated, partly overlapping and far apart" : "");
  std::printf("%-22s %8s %8s %10s\n", "", "seconds", "fit", "converged");
  std::printf("%-22s %8s %7.0f%%\n", "Before", "",
              100 * comparison::fit_of(pair, Eigen::Matrix4d::Identity()).share);
  print_row("IterativeClosestPoint", comparison::run_icp(pair.source, pair.target), pair);
  print_row("InnerApproximationRPM", {ours.transformation, ours.converged, ours.seconds}, pair);
  std::printf("\ntransformation\n%s", io::format_transform(ours.transformation).c_str());
  // For a generated pair, only the right pose counts.
  const bool is_wrong =
      pair.probes.size() > 0 && !(pair.error(ours.transformation) <= pair.tolerance);
  return ours.converged && !is_wrong ? tool::kConverged : tool::kNotConverged;
}

}  // namespace

int main(int argc, char** argv) {
  return tool::run_program("pcl_ia_compare", [&] { return compare(argc, argv); });
}
