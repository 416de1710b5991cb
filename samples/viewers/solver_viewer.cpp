// Shows the solver at work on a small 2D problem: the paper's algorithm alone, the default path
// with a proof, and the inner approximation with its local phase. With --plan it shows a scan in a
// plan, as its cells are ruled out.

#include "comparison/inputs.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"
#include "window.h"

#include <pcl_ia_registration/align.h>

#include <boost/format.hpp>

#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

namespace pcl_ia::viewers {
namespace {

constexpr const char* kSolverHelp = "space: pause or go on     n: one step     q: quit";

/// Runs the solver on its own thread, and holds it at each report until the next step is wanted.
class SteppedSolver {
 public:
  struct Step {
    const char* solver = "";
    Progress progress;
    std::string ending;
  };

  /// With a positive `within`, only that proof is run.
  SteppedSolver(const simulation::Case& pair, double within)
      : thread_([this, &pair, within] { solve(pair, within); }) {}

  ~SteppedSolver() {
    quitting_ = true;
    take(false);
    thread_.join();
  }
  SteppedSolver(const SteppedSolver&) = delete;
  SteppedSolver& operator=(const SteppedSolver&) = delete;

  /// The step at which the solver waits, which lets it go on. Nothing while it works or once done.
  std::optional<Step> take(bool wait) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (wait) changed_.wait(lock, [this] { return step_ || done_; });
    changed_.notify_all();
    return std::exchange(step_, std::nullopt);
  }

 private:
  void publish(Step step) {
    std::unique_lock<std::mutex> lock(mutex_);
    step_ = std::move(step);
    changed_.notify_all();
    changed_.wait(lock, [this] { return !step_ || quitting_; });
  }

  void solve(const simulation::Case& pair, double within) {
    for (const auto& [solver, name] :
         {std::pair{Solver::published, "The published algorithm"},
          {Solver::standard, "The default, with a proof"},
          {Solver::inner, "With the local phase: the vertices' poses"}}) {
      if (within > 0 && solver != Solver::standard) continue;
      Step step{name, {}, {}};
      Options options;
      options.model = pair.model;
      options.matches = pair.matches;
      options.solver = solver;
      options.certify = solver == Solver::standard;
      options.within = within;
      options.cancel = &quitting_;
      options.progress = [&](const Progress& progress) {
        step.progress = progress;
        if (std::isfinite(progress.energy)) publish(step);
        return true;
      };
      const Result result = align(pair.source, pair.target, options);
      step.progress.transformation = result.transformation;
      if (within == 0) step.progress.matches = result.matches;
      step.progress.work = result.work;
      step.ending = result.certified   ? (within > 0 ? "certified: no pose elsewhere is as good"
                                                     : "certified optimal")
                    : result.converged ? "converged"
                                       : name_of(result.stop_reason) + (": " + result.message);
      publish(step);
    }
    const std::lock_guard<std::mutex> lock(mutex_);
    done_ = true;
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Step> step_;
  bool done_ = false;
  std::atomic<bool> quitting_{false};
  std::thread thread_;
};

/// The sides of the open cells, seen from above.
Eigen::Matrix3Xd outlines_of(const std::vector<std::array<double, 4>>& cells) {
  const std::set<std::array<double, 4>> distinct(cells.begin(), cells.end());
  Eigen::Matrix3Xd ends(3, 8 * distinct.size());
  Eigen::Index column = 0;
  for (const auto& [x, y, z, half] : distinct) {
    for (const int corner : {0, 1, 1, 3, 3, 2, 2, 0})
      ends.col(column++) << x + (corner % 2 == 0 ? -half : half), y + (corner < 2 ? -half : half),
          z;
  }
  return ends;
}

/// Draws each pose as a dot where it puts the source's middle, and a line along the source's x
/// axis.
void draw_poses(const std::vector<Transform>& poses, const simulation::Cloud& source,
                Panel& panel) {
  const Eigen::Vector3d middle = source.rowwise().mean();
  const Eigen::Vector3d tip = middle + simulation::radius_of(source) / 2 * Eigen::Vector3d::UnitX();
  const auto count = static_cast<Eigen::Index>(poses.size());
  panel.source.resize(3, count);
  panel.lines.resize(3, 2 * count);
  for (Eigen::Index k = 0; k < count; ++k) {
    const Eigen::Affine3d pose(poses[k]);
    panel.lines.col(2 * k) = panel.source.col(k) = pose * middle;
    panel.lines.col(2 * k + 1) = pose * tip;
  }
}

/// The left panel links the clouds as given, outlines the open cells, or has the poses of the
/// polytope's latest vertices. The right one shows the incumbent's pose.
void show_step(Window& window, const simulation::Case& pair, const SteppedSolver::Step& step) {
  const Progress& progress = step.progress;
  const std::string figures =
      str(boost::format("energy %.4g, lower bound %.4g\n%d facets, %d assignments, %d cells") %
          progress.energy % progress.lower_bound % progress.work.facets %
          progress.work.assignments % progress.work.cells);
  std::string state = step.ending.empty() ? progress.stage : step.ending;
  if (step.ending.empty() && progress.closed > 0)
    state += str(boost::format(", %.1f%% of the poses ruled out") % (100 * progress.closed));
  for (const int index : {0, 1}) {
    Panel panel{index == 0 ? step.solver + ("\n" + state) : figures,
                index == 0 ? pair.source : Eigen::Affine3d(progress.transformation) * pair.source,
                pair.target,
                {},
                Eigen::Matrix3Xd(3, 2 * progress.matches.size())};
    Eigen::Index column = 0;
    for (const Match& match : progress.matches) {
      panel.lines.col(column++) = panel.source.col(static_cast<Eigen::Index>(match.source));
      panel.lines.col(column++) = panel.target.col(static_cast<Eigen::Index>(match.target));
    }
    if (index == 0 && !progress.open_cells.empty()) panel.lines = outlines_of(progress.open_cells);
    if (index == 0 && !progress.vertex_poses.empty())
      draw_poses(progress.vertex_poses, pair.source, panel);
    window.show(index, panel);
  }
}

simulation::Case small_problem(const tool::CommandLine& line) {
  if (!line.files.empty()) return comparison::load_pair(line);
  if (line.has("plan")) return simulation::scan_in_plan(line.values["seed"].as<std::uint64_t>());
  const Model model = tool::parse_model(line.values["model"].as<std::string>());
  simulation::Random random(line.values["seed"].as<std::uint64_t>());
  return simulation::disturbed_shape(
      simulation::random_shape(50, simulation::dimensions_of(model), random), model, {0.2, 0.7},
      random);
}

int view_solver(int argc, char** argv) {
  constexpr auto kStepTime = std::chrono::milliseconds(250);
  std::string screenshot;
  double within = 0;
  int steps = std::numeric_limits<int>::max();
  tool::po::options_description flags("Options");
  comparison::add_input_flags(flags, Model::similarity2d);
  flags.add_options()("screenshot", tool::po::value(&screenshot),
                      "save a PNG picture of the end and exit");
  flags.add_options()("plan", "show a generated scan in a plan");
  flags.add_options()("within", tool::po::value(&within),
                      "prove only that no pose beyond this is as good");
  flags.add_options()("steps", tool::po::value(&steps), "take the picture after this many steps");
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_solver_viewer [SOURCE TARGET]", flags);
  if (!line) return 0;
  const simulation::Case pair = small_problem(*line);
  Window window("pcl_ia_solver_viewer", 2, kSolverHelp);
  window.look_at(joined(pair.source, pair.target), pair.target,
                 simulation::dimensions_of(pair.model) == 2);
  show_step(window, pair, {});

  constexpr double kInAPlan = 0.5;
  SteppedSolver solver(pair, line->has("plan") && within == 0 ? kInAPlan : within);
  if (!screenshot.empty()) {
    std::optional<SteppedSolver::Step> step;
    for (int k = 0; k < steps && (step = solver.take(true)); ++k) show_step(window, pair, *step);
    window.save_png(screenshot);
    return 0;
  }
  bool paused = false;
  bool one_more = false;
  auto due = std::chrono::steady_clock::now();
  const auto on_key = [&](const std::string& key) {
    one_more = key == "n";
    paused = key == "space" ? !paused : paused || one_more;
  };
  window.run(on_key, [&] {
    if (!one_more && (paused || std::chrono::steady_clock::now() < due)) return;
    const std::optional<SteppedSolver::Step> step = solver.take(false);
    if (!step) return;
    show_step(window, pair, *step);
    one_more = false;
    due = std::chrono::steady_clock::now() + kStepTime * (step->ending.empty() ? 1 : 8);
  });
  return 0;
}

}  // namespace
}  // namespace pcl_ia::viewers

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_solver_viewer",
                                   [&] { return pcl_ia::viewers::view_solver(argc, argv); });
}
