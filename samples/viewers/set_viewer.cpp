// Shows a set of scans coming together, or the copies of a part in their scene. Each has a colour.

#include "comparison/fit.h"
#include "comparison/inputs.h"
#include "simulation/bin.h"
#include "simulation/building.h"
#include "window.h"

#include <pcl_ia_registration/align_all.h>

#include <Eigen/Eigenvalues>
#include <boost/format.hpp>

#include <future>
#include <mutex>

namespace pcl_ia::viewers {
namespace {

using simulation::Cloud;

/// Hues by the golden angle, so that any few in a row differ well.
Colour colour_number(std::size_t number) {
  Colour colour{};
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double hue = 0.382 * static_cast<double>(number) + static_cast<double>(channel) / 3;
    colour[channel] = static_cast<std::uint8_t>(135 + 115 * std::cos(simulation::kTurn * hue));
  }
  return colour;
}

/// As many of a cloud's points as are drawn, with normals to shade them by.
struct Shaded {
  Shaded(const Cloud& cloud, Eigen::Index most)
      : points(
            cloud(Eigen::indexing::all, Eigen::seq(0, cloud.cols() - 1, cloud.cols() / most + 1))),
        normals(comparison::normals_of(points, false)) {}

  Cloud points;
  Cloud normals;
};

/// Adds a cloud to the panel's source. `pose` may scale.
void add_to(Panel& panel, const Shaded& cloud, const Eigen::Affine3d& pose, std::size_t number) {
  panel.source = joined(panel.source, pose * cloud.points);
  panel.source_normals = joined(panel.source_normals, pose.linear() * cloud.normals);
  panel.source_colours.resize(panel.source.cols(), colour_number(number));
}

/// Centres points on the origin, with their widest extent along x and their thinnest along z.
Eigen::Affine3d laid_flat(const Cloud& points) {
  const Eigen::Vector3d centre = points.rowwise().mean();
  const Cloud offsets = points.colwise() - centre;
  Eigen::Matrix3d axes =
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(offsets * offsets.transpose())
          .eigenvectors()
          .rowwise()
          .reverse();
  // Scans are taken over their floor, which is the side with more points.
  if ((axes.col(2).transpose() * offsets).array().cube().sum() < 0) axes.col(2) *= -1;
  axes.col(1) = axes.col(2).cross(axes.col(0));
  return axes.transpose() * Eigen::Translation3d(-centre);
}

/// Groups share no frame. The largest is in the middle, and the others lie around it, smaller.
Panel groups_of(const std::vector<Shaded>& scans, const Progress& state) {
  std::vector<std::vector<std::size_t>> groups(scans.size());
  for (std::size_t k = 0; k < scans.size(); ++k) groups[state.scan_groups[k]].push_back(k);
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& one, const auto& other) { return one.size() > other.size(); });
  while (groups.back().empty()) groups.pop_back();
  Panel panel{str(boost::format("%d scans in %d group(s) after %.1f s: %s") % scans.size() %
                  groups.size() % state.seconds % state.stage),
              Cloud(3, 0), Cloud(3, 0)};
  const auto others = static_cast<double>(groups.size() - 1);
  for (std::size_t rank = 0; rank < groups.size(); ++rank) {
    Cloud all(3, 0);
    for (const std::size_t k : groups[rank])
      all = joined(all, Eigen::Affine3d(state.scan_poses[k]) * scans[k].points);
    const double angle = simulation::kTurn * static_cast<double>(rank) / std::max(1.0, others);
    const Eigen::Vector3d place =
        Eigen::Vector3d(3.9 * std::cos(angle), 2 * std::sin(angle), 0) * (rank == 0 ? 0 : 1);
    const double size = rank == 0 ? 1.3 : std::min(0.35, 4 / others);
    const Eigen::Affine3d layout =
        Eigen::Translation3d(place) *
        Eigen::Scaling(size / std::max(simulation::radius_of(all), 1e-30)) * laid_flat(all);
    for (const std::size_t k : groups[rank])
      add_to(panel, scans[k], layout * Eigen::Affine3d(state.scan_poses[k]), k);
    if (groups[rank].size() > 1 && others > 0)
      panel.labels.push_back({place, std::to_string(groups[rank].size()) + " scans"});
  }
  return panel;
}

Progress state_of(const ScanSetResult& result) {
  if (result.failed()) throw std::runtime_error(result.message);
  Progress state;
  state.stage = "done";
  state.seconds = result.seconds;
  for (const PlacedScan& scan : result.scans) {
    state.scan_poses.push_back(scan.transformation);
    state.scan_groups.push_back(scan.group);
  }
  return state;
}

void show_scans(const std::vector<Cloud>& clouds, Options options, const std::string& screenshot) {
  constexpr Eigen::Index kMostDrawn = 400000;
  std::vector<Shaded> scans;
  Progress latest;
  latest.stage = "preparing";
  for (const Cloud& cloud : clouds) {
    latest.scan_groups.push_back(scans.size());
    latest.scan_poses.emplace_back(Transform::Identity());
    scans.emplace_back(cloud, kMostDrawn / static_cast<Eigen::Index>(clouds.size()) + 1);
  }
  Window window(
      "pcl_ia_set_viewer", 1,
      "Each scan has a colour. Groups that are not joined yet lie around the largest.     q: quit");
  const Cloud frame = (Cloud(3, 4) << 1, -1, 0, 0, 0, 0, 1, -1, 0, 0, 0, 0).finished();
  window.look_at(frame, frame, true);
  window.show(0, groups_of(scans, latest));

  std::mutex guard;
  bool is_new = false;
  std::atomic<bool> cancel{false};
  options.cancel = &cancel;
  options.progress = [&](const Progress& progress) {
    const std::lock_guard<std::mutex> lock(guard);
    latest = progress;
    return is_new = true;
  };
  std::future<ScanSetResult> result =
      std::async(std::launch::async, [&] { return align_all(clouds, options); });
  if (!screenshot.empty()) {
    window.show(0, groups_of(scans, state_of(result.get())));
    return window.save_png(screenshot);
  }
  window.run([](const std::string& /*key*/) {},
             [&] {
               std::unique_lock<std::mutex> lock(guard);
               if (result.valid() &&
                   result.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
                 latest = state_of(result.get());
                 is_new = true;
               }
               if (!std::exchange(is_new, false)) return;
               const Progress state = latest;
               lock.unlock();
               window.show(0, groups_of(scans, state));
             });
  cancel = true;
}

void show_instances(const Cloud& part, const Cloud& scene, const Options& options,
                    const std::string& screenshot) {
  Window window(
      "pcl_ia_set_viewer", 2,
      "Each label has a copy's rank, its confidence, and how much of it shows.     q: quit");
  const Result result = align(part, scene, options);
  if (result.failed()) throw std::runtime_error(result.message);
  const Shaded drawn_scene(scene, 300000);
  const Shaded drawn_part(part, 20000);
  Panel panel{"The scene", Cloud(3, 0), drawn_scene.points};
  panel.target_normals = drawn_scene.normals;
  panel.target_colour = {215, 215, 215};
  Panel found = panel;
  found.caption =
      str(boost::format("%d instance(s) in %.2f s") % result.instances.size() % result.seconds);
  for (const Instance& copy : result.instances) {
    const Eigen::Affine3d pose(copy.transformation);
    add_to(found, drawn_part, pose, found.labels.size());
    found.labels.push_back({pose * Eigen::Vector3d(part.rowwise().mean()),
                            str(boost::format("%d: %.2f, %.0f%%") % (found.labels.size() + 1) %
                                copy.confidence % (100 * copy.visible_share))});
  }
  window.look_at(result.instances.size() > 3 ? found.source : drawn_scene.points,
                 drawn_scene.points, false);
  window.show(0, panel);
  window.show(1, found);
  screenshot.empty() ? window.run([](const std::string& /*key*/) {}, [] {})
                     : window.save_png(screenshot);
}

int view_set(int argc, char** argv) {
  std::string screenshot;
  tool::po::options_description flags("Options");
  comparison::add_input_flags(flags);
  flags.add_options()("instances", tool::po::value<std::string>(),
                      "show up to N copies of PART, or all");
  flags.add_options()("screenshot", tool::po::value(&screenshot), "save a PNG picture and exit");
  const auto line =
      tool::read_command_line(argc, argv,
                              "Usage: pcl_ia_set_viewer [SCAN SCAN...]\n"
                              "       pcl_ia_set_viewer --instances N|all [PART SCENE]",
                              flags);
  if (!line) return 0;
  const auto seed = line->values["seed"].as<std::uint64_t>();
  Options options;
  options.model = tool::parse_model(line->values["model"].as<std::string>());
  std::vector<Cloud> clouds;
  for (const std::string& path : line->files) clouds.push_back(comparison::read_cloud(path));
  if (!line->has("instances")) {
    if (clouds.empty()) clouds = simulation::survey_building(9, 20000, seed, options.model).scans;
    show_scans(clouds, options, screenshot);
    return 0;
  }
  options.instances = tool::parse_instances(line->values["instances"].as<std::string>());
  if (clouds.empty()) {
    const simulation::Bin bin = simulation::fill_bin(simulation::Workpiece::lever, 11, seed);
    clouds = {bin.part, bin.scene};
  }
  if (clouds.size() != 2) throw std::invalid_argument("give two files, PART and SCENE, or none");
  show_instances(clouds[0], clouds[1], options, screenshot);
  return 0;
}

}  // namespace
}  // namespace pcl_ia::viewers

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_set_viewer",
                                   [&] { return pcl_ia::viewers::view_set(argc, argv); });
}
