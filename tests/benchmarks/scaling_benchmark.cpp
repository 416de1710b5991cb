// Time and memory as the clouds grow.

#include "measure.h"
#include "simulation/scans.h"
#include "tool/command_line.h"

#include <pcl_ia_registration/align.h>

#include <cstdio>

namespace {

int measure_scaling(int argc, char** argv) {
  using namespace pcl_ia;
  int most = 0;
  tool::po::options_description flags("Options");
  flags.add_options()("points", tool::po::value(&most)->default_value(10000000),
                      "the size of the largest clouds");
  if (!tool::read_command_line(argc, argv, "Usage: pcl_ia_scaling_benchmark", flags)) return 0;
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
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_scaling_benchmark",
                                   [&] { return measure_scaling(argc, argv); });
}
