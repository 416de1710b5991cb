// Recall on 3DMatch and 3DLoMatch, from the data set's own files.

#include <pcl_ia_registration/align_all.h>
#include "cases.h"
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
  int right_but_refused = 0;
  int non_consecutive = 0;
  int pass_rmse_test = 0;
  std::vector<double> seconds;

  /// The answer is between the fragments as they were stored.
  void add(const FragmentPair& pair, const Eigen::Matrix4d& answer, bool converged, double time) {
    ++pairs;
    pass_pose_test += pair.passes_pose_test(answer) ? 1 : 0;
    right_but_refused += !converged && pair.passes_pose_test(answer) ? 1 : 0;
    wrong_but_converged += converged && !pair.passes_pose_test(answer) ? 1 : 0;
    non_consecutive += pair.is_consecutive() ? 0 : 1;
    pass_rmse_test += !pair.is_consecutive() && pair.passes_rmse_test(answer) ? 1 : 0;
    seconds.push_back(time);
  }

  double rmse_recall() const { return 100.0 * pass_rmse_test / std::max(1, non_consecutive); }

  void print(const std::string& name, double rmse_percent) const {
    std::printf("%4d of %4d %6.1f%% %6d of %4d %6.1f%% %10d %10d %9.3f  %s\n", pass_rmse_test,
                non_consecutive, rmse_percent, pass_pose_test, pairs,
                100.0 * pass_pose_test / std::max(1, pairs), wrong_but_converged, right_but_refused,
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

/// The fragments of one scene, and its list of pairs.
struct Room {
  fs::path fragments;
  std::vector<FragmentPair> pairs;
};

Eigen::Affine3d throw_of(const simulation::Cloud& cloud, simulation::Random& random) {
  return random.motion(Model::rigid3d, 3 * simulation::radius_of(cloud));
}

/// Takes a pair, its answer between the stored fragments, the verdict and the seconds.
using Score = std::function<void(const FragmentPair&, const Eigen::Matrix4d&, bool, double)>;

/// The fragments as they are stored.
simulation::Case case_of(const Room& room, const FragmentPair& pair) {
  simulation::Case clouds;
  clouds.probes = clouds.source = read_fragment(room.fragments, pair.source);
  clouds.target = read_fragment(room.fragments, pair.target);
  clouds.truth = pair.truth;
  clouds.tolerance = 0.2;
  return clouds;
}

void align_pairs(const Room& room, bool throws, simulation::Random& random, const Score& score) {
  for (const FragmentPair& pair : room.pairs) {
    simulation::Case clouds = case_of(room, pair);
    const Eigen::Affine3d motion =
        throws ? throw_of(clouds.source, random) : Eigen::Affine3d::Identity();
    clouds.source = motion * clouds.source;
    const Result result = comparison::align_pair(clouds);
    score(pair, result.transformation * motion.matrix(), result.converged, result.seconds);
  }
}

/// All fragments at once, thrown and shuffled. A pair in one group counts as converged.
void align_set(const Room& room, simulation::Random& random, const Score& score) {
  int count = 0;
  for (const FragmentPair& pair : room.pairs)
    count = std::max({count, pair.source + 1, pair.target + 1});
  const simulation::Cloud places =
      random.shuffled(Eigen::RowVectorXd::LinSpaced(count, 0, count - 1).replicate<3, 1>());
  const auto place_of = [&](int fragment) { return static_cast<std::size_t>(places(0, fragment)); };
  std::vector<simulation::Cloud> scans(count);
  std::vector<Eigen::Affine3d> motions;
  for (int k = 0; k < count; ++k) {
    const simulation::Cloud cloud = read_fragment(room.fragments, k);
    scans[place_of(k)] = motions.emplace_back(throw_of(cloud, random)) * cloud;
  }
  const ScanSetResult result = align_all(scans);
  for (const FragmentPair& pair : room.pairs) {
    const PlacedScan& source = result.scans[place_of(pair.source)];
    const PlacedScan& target = result.scans[place_of(pair.target)];
    score(pair,
          (target.transformation * motions[pair.target].matrix()).inverse() *
              source.transformation * motions[pair.source].matrix(),
          source.group == target.group, result.seconds);
  }
}

/// Pairs that are not consecutive, drawn from the scenes in turn, and thrown.
Suite suite_of(const std::vector<Room>& rooms, int size, std::uint64_t seed) {
  return {"3dmatch", size, [=](int k) {
            const Room& room = rooms[k % rooms.size()];
            std::vector<FragmentPair> pairs;
            std::copy_if(room.pairs.begin(), room.pairs.end(), std::back_inserter(pairs),
                         [](const FragmentPair& pair) { return !pair.is_consecutive(); });
            const FragmentPair& pair = pairs.at(pairs.size() * k / size);
            simulation::Random random(seed + k);
            simulation::Case clouds = case_of(room, pair);
            const Eigen::Affine3d motion = throw_of(clouds.source, random);
            clouds.probes = clouds.source = motion * clouds.source;
            clouds.truth = pair.truth * motion.inverse().matrix();
            return NamedCase{std::to_string(k), clouds};
          }};
}

int measure_recall(int argc, char** argv) {
  namespace po = tool::po;
  constexpr int kSavedPairs = 48;
  std::uint64_t seed = 0;
  po::options_description flags("Options");
  // clang-format off
  flags.add_options()
      ("seed", po::value(&seed)->default_value(1), "chooses the random poses")
      ("sets", "align each scene's fragments at once, and score its pairs")
      ("save", po::value<std::string>()->value_name("FOLDER"), "only save 48 pairs as cases, for the peers");
  // clang-format on
  const auto line = tool::read_command_line(
      argc, argv,
      "Usage: pcl_ia_3dmatch_benchmark FRAGMENTS [LISTS]\n\n"
      "FRAGMENTS/SCENE holds cloud_bin_N.ply, .pcd or .xyz. LISTS/SCENE or LISTS/SCENE-evaluation\n"
      "holds gt.log and gt.info. LISTS is FRAGMENTS unless it is given.",
      flags);
  if (!line) return 0;
  if (line->files.empty() || line->files.size() > 2)
    throw std::invalid_argument("give the folder of fragments, and perhaps that of the lists");
  std::vector<Room> rooms;
  for (const auto& [scene, folder] : lists_in(line->files.back()))
    rooms.push_back({fs::path(line->files.front()) / scene, read_fragment_pairs(folder)});
  if (line->has("save")) {
    save_suite(suite_of(rooms, kSavedPairs, seed), line->values["save"].as<std::string>());
    return 0;
  }
  std::printf("%20s %22s %10s %10s %9s  %s\n", "RMSE test", "15 degrees, 30 cm", "wrong but",
              "right but", "median", "scene");
  std::printf("%20s %22s %10s %10s %9s\n", "non-consecutive", "all pairs", "converged", "refused",
              "seconds");
  for (const bool throws : line->has("sets") ? std::vector{true} : std::vector{false, true}) {
    std::puts(throws ? "From random poses" : "As recorded");
    Recall all;
    double mean_over_scenes = 0;
    for (const Room& room : rooms) {
      Recall own;
      simulation::Random random(seed);
      const Score score = [&](const auto&... answer) {
        own.add(answer...);
        all.add(answer...);
      };
      line->has("sets") ? align_set(room, random, score) : align_pairs(room, throws, random, score);
      own.print(room.fragments.filename(), own.rmse_recall());
      mean_over_scenes += own.rmse_recall() / static_cast<double>(rooms.size());
    }
    all.print("all; the first percentage is the mean over scenes", mean_over_scenes);
  }
  return 0;
}

}  // namespace
}  // namespace pcl_ia::benchmarks

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_3dmatch_benchmark",
                                   [&] { return pcl_ia::benchmarks::measure_recall(argc, argv); });
}
