// Recall on 3DMatch and 3DLoMatch, from the data set's own files.

#include "comparison/inputs.h"
#include "fragment_pairs.h"
#include "measure.h"

#include <cstdio>
#include <filesystem>
#include <map>

namespace pcl_ia::benchmarks {
namespace {

namespace fs = std::filesystem;

struct Recall {
  int pairs = 0;
  int pass_pose_test = 0;
  int wrong_but_converged = 0;
  int non_consecutive = 0;
  int pass_rmse_test = 0;
  std::vector<double> seconds;

  /// The answer is between the fragments as they were stored.
  void add(const FragmentPair& pair, const Eigen::Matrix4d& answer, const Result& result) {
    ++pairs;
    pass_pose_test += pair.passes_pose_test(answer) ? 1 : 0;
    wrong_but_converged += result.converged && !pair.passes_pose_test(answer) ? 1 : 0;
    non_consecutive += pair.is_consecutive() ? 0 : 1;
    pass_rmse_test += !pair.is_consecutive() && pair.passes_rmse_test(answer) ? 1 : 0;
    seconds.push_back(result.seconds);
  }

  double rmse_recall() const { return 100.0 * pass_rmse_test / std::max(1, non_consecutive); }

  void print(const std::string& name, double rmse_percent) const {
    std::printf("%4d of %4d %6.1f%% %6d of %4d %6.1f%% %10d %9.3f  %s\n", pass_rmse_test,
                non_consecutive, rmse_percent, pass_pose_test, pairs,
                100.0 * pass_pose_test / std::max(1, pairs), wrong_but_converged,
                median_of(seconds), name.c_str());
    std::fflush(stdout);
  }
};

/// The folders that hold a gt.log, by scene. The data set calls them SCENE-evaluation.
std::map<std::string, fs::path> lists_in(const fs::path& folder) {
  std::map<std::string, fs::path> lists;
  for (const fs::path& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.filename();
    if (fs::exists(entry / "gt.log")) lists[name.substr(0, name.rfind("-evaluation"))] = entry;
  }
  if (lists.empty())
    throw std::invalid_argument("no folder in " + folder.string() + " has a gt.log");
  return lists;
}

simulation::Cloud read_fragment(const fs::path& scene, int number) {
  const std::string stem = scene / ("cloud_bin_" + std::to_string(number));
  for (const char* extension : {".pcd", ".xyz"}) {
    if (fs::exists(stem + extension)) return comparison::read_cloud(stem + extension);
  }
  return comparison::read_cloud(stem + ".ply");
}

int measure_recall(int argc, char** argv) {
  std::uint64_t seed = 0;
  tool::po::options_description flags("Options");
  flags.add_options()("seed", tool::po::value(&seed)->default_value(1),
                      "chooses the sources' random poses");
  const auto line = tool::read_command_line(
      argc, argv,
      "Usage: pcl_ia_3dmatch_benchmark FRAGMENTS [LISTS]\n\n"
      "FRAGMENTS/SCENE holds cloud_bin_N.ply, .pcd or .xyz. LISTS/SCENE or LISTS/SCENE-evaluation\n"
      "holds gt.log and gt.info. LISTS is FRAGMENTS unless it is given.",
      flags);
  if (!line) return 0;
  if (line->files.empty() || line->files.size() > 2)
    throw std::invalid_argument("give the folder of fragments, and perhaps that of the lists");
  const std::map<std::string, fs::path> lists = lists_in(line->files.back());
  std::printf("%20s %22s %10s %9s  %s\n", "RMSE test", "15 degrees, 30 cm", "wrong but", "median",
              "scene");
  std::printf("%20s %22s %10s %9s\n", "non-consecutive", "all pairs", "converged", "seconds");
  Recall all;
  double mean_over_scenes = 0;
  for (const auto& [scene, folder] : lists) {
    Recall own;
    simulation::Random random(seed);
    const fs::path fragments = fs::path(line->files.front()) / scene;
    for (const FragmentPair& pair : read_fragment_pairs(folder)) {
      simulation::Case thrown;
      thrown.source = read_fragment(fragments, pair.source);
      thrown.target = read_fragment(fragments, pair.target);
      const Eigen::Affine3d motion =
          random.motion(Model::rigid3d, 3 * simulation::radius_of(thrown.source));
      thrown.source = motion * thrown.source;
      const Result result = comparison::align_pair(thrown);
      for (Recall* recall : {&own, &all})
        recall->add(pair, result.transformation * motion.matrix(), result);
    }
    own.print(scene, own.rmse_recall());
    mean_over_scenes += own.rmse_recall() / static_cast<double>(lists.size());
  }
  all.print("all; the first percentage is the mean over scenes", mean_over_scenes);
  return 0;
}

}  // namespace
}  // namespace pcl_ia::benchmarks

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_3dmatch_benchmark",
                                   [&] { return pcl_ia::benchmarks::measure_recall(argc, argv); });
}
