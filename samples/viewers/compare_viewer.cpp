// Shows a pair before alignment, after PCL's ICP and after this library, side by side.

#include "comparison/fit.h"
#include "comparison/icp.h"
#include "comparison/inputs.h"
#include "window.h"

#include <boost/format.hpp>

#include <future>

namespace pcl_ia::viewers {
namespace {

constexpr const char* kCompareHelp =
    "m: matches     d: colour by residual     n: next runner-up     t: throw the source and solve "
    "again     q: quit";

/// Green within the tolerance, through yellow to red at three times that.
Colour residual_colour(double in_tolerances) {
  const double heat = std::min(in_tolerances / 3, 1.0);
  return {static_cast<std::uint8_t>(230 * std::min(2 * heat, 1.0)),
          static_cast<std::uint8_t>(190 * std::min(2 - 2 * heat, 1.0)), 30};
}

/// What one panel shows of one pose.
struct Shown {
  std::string title;
  Eigen::Matrix4d pose = Eigen::Matrix4d::Identity();
  comparison::Fit fit{};
  std::string verdict{};
  /// Empty for a method that matches each point to its nearest.
  std::vector<Match> matches{};
};

std::string verdict_of(bool converged, double seconds) {
  return str(boost::format(", %s in %.2f s") % (converged ? "converged" : "not converged") %
             seconds);
}

std::vector<Shown> as_given(const simulation::Case& pair, const std::atomic<bool>* /*cancel*/) {
  return {{"Before", Eigen::Matrix4d::Identity(),
           comparison::fit_of(pair, Eigen::Matrix4d::Identity())}};
}

std::vector<Shown> by_icp(const simulation::Case& pair, const std::atomic<bool>* cancel) {
  const comparison::Answer icp =
      comparison::run_icp(pair.source, pair.target, Eigen::Matrix4d::Identity(),
                          std::numeric_limits<float>::max(), cancel);
  return {{"pcl::IterativeClosestPoint", icp.transformation,
           comparison::fit_of(pair, icp.transformation), verdict_of(icp.converged, icp.seconds)}};
}

/// The winner, then its runners-up.
std::vector<Shown> by_ours(const simulation::Case& pair, const std::atomic<bool>* cancel) {
  Options options;
  options.cancel = cancel;
  const Result ours = comparison::align_pair(pair, options);
  std::vector<Shown> poses{
      {"pcl::InnerApproximationRPM", ours.transformation,
       comparison::fit_of(pair, ours.transformation),
       verdict_of(ours.converged, ours.seconds) + (ours.ambiguous ? ", ambiguous" : ""),
       ours.matches}};
  for (const RunnerUp& rival : ours.runners_up) {
    poses.push_back(
        {str(boost::format("Runner-up %d of %d") % poses.size() % ours.runners_up.size()),
         rival.transformation, comparison::fit_of(pair, rival.transformation),
         str(boost::format(", %.0f%% of the winner's score") % (100 * rival.relative_score))});
  }
  return poses;
}

/// As many of a cloud's points as a panel can show, with normals to shade them by.
struct Drawn {
  Drawn(const simulation::Cloud& cloud, bool flat) {
    constexpr Eigen::Index kMost = 100000;
    constexpr Eigen::Index kFewestShaded = 3000;
    points = cloud(Eigen::indexing::all, Eigen::seq(0, cloud.cols() - 1, cloud.cols() / kMost + 1));
    if (!flat && cloud.cols() > kFewestShaded) normals = comparison::normals_of(points, false);
  }

  simulation::Cloud points;
  simulation::Cloud normals;
};

class ComparisonViewer {
 public:
  ComparisonViewer(simulation::Case pair, const std::optional<Eigen::Vector3d>& from)
      : window_("pcl_ia_compare_viewer", kPanels, kCompareHelp),
        pair_(std::move(pair)),
        flat_(comparison::is_flat(pair_)),
        source_(pair_.source, flat_),
        target_(pair_.target, flat_) {
    // A source that starts far off is left out of the frame, or the rest would be a speck.
    const double apart = (pair_.source.rowwise().mean() - pair_.target.rowwise().mean()).norm();
    const bool is_near = apart < 3 * simulation::radius_of(pair_.target);
    window_.look_at(is_near ? joined(source_.points, target_.points) : target_.points,
                    target_.points, flat_, from);
    begin();
  }
  ~ComparisonViewer() { abandon(); }
  ComparisonViewer(const ComparisonViewer&) = delete;
  ComparisonViewer& operator=(const ComparisonViewer&) = delete;

  Window& window() { return window_; }

  void press(const std::string& key) {
    if (key == "m") shows_matches_ = !shows_matches_;
    if (key == "d") shows_residuals_ = !shows_residuals_;
    if (key == "n" && !shown_[kOurs].empty()) rank_ = (rank_ + 1) % shown_[kOurs].size();
    if (key == "t" && !shown_[kOurs].empty()) return throw_source();
    for (int panel = 0; panel < kPanels; ++panel) draw(panel);
  }

  /// Fills in the panels whose answers are there, or waits for them all.
  void collect(bool wait) {
    // One at a time, so that neither method slows the other's clock.
    while (done_ < kPanels &&
           (wait || pending_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)) {
      const int panel = kOrder[done_++];
      shown_[panel] = pending_.get();
      draw(panel);
      if (done_ < kPanels) start_next();
    }
  }

 private:
  static constexpr int kPanels = 3;
  static constexpr int kOurs = 2;
  static constexpr std::array<int, kPanels> kOrder{kOurs, 0, 1};

  void begin() {
    shown_ = {};
    rank_ = 0;
    done_ = 0;
    for (int panel = 0; panel < kPanels; ++panel) draw(panel);
    start_next();
  }

  void start_next() {
    pending_ = std::async(std::launch::async, std::array{as_given, by_icp, by_ours}[kOrder[done_]],
                          std::cref(pair_), &cancel_);
  }

  void abandon() {
    cancel_ = true;
    if (pending_.valid()) pending_.wait();
    cancel_ = false;
  }

  /// Into a new pose near the target, so that it stays in view and keeps its size.
  void throw_source() {
    abandon();
    pair_.source = Eigen::Affine3d(shown_[kOurs].front().pose) * pair_.source;
    const Eigen::Vector3d centre = pair_.target.rowwise().mean();
    const Eigen::Vector3d middle = pair_.source.rowwise().mean();
    const Model within = flat_ && pair_.model == Model::rigid3d ? Model::rigid2d : pair_.model;
    pair_.source = Eigen::Translation3d(centre) *
                   random_.motion(within, simulation::radius_of(pair_.target) / 2) *
                   Eigen::Translation3d(-middle) * pair_.source;
    source_ = Drawn(pair_.source, flat_);
    begin();
  }

  void draw(int index) {
    constexpr std::array<const char*, kPanels> kTitles{"Before", "pcl::IterativeClosestPoint",
                                                       "pcl::InnerApproximationRPM"};
    Panel panel{kTitles[index] + std::string("\nworking..."), source_.points, target_.points};
    panel.source_normals = source_.normals;
    panel.target_normals = target_.normals;
    if (!shown_[index].empty()) fill_in(panel, index, shown_[index][index == kOurs ? rank_ : 0]);
    window_.show(index, panel);
  }

  void fill_in(Panel& panel, int index, const Shown& shown) const {
    constexpr std::size_t kMostLines = 400;
    const Eigen::Affine3d pose(shown.pose);
    panel.caption = str(boost::format("%s\nfit %.0f%%%s") % shown.title % (100 * shown.fit.share) %
                        shown.verdict);
    panel.source = pose * panel.source;
    panel.source_normals = pose.linear() * panel.source_normals;
    if (!shows_matches_ && !shows_residuals_) return;
    const std::vector<int> nearest = comparison::nearest_of(panel.source, pair_.target);
    for (std::size_t k = 0; shows_residuals_ && k < nearest.size(); ++k) {
      const double distance = (panel.source.col(k) - pair_.target.col(nearest[k])).norm();
      panel.source_colours.push_back(residual_colour(distance / shown.fit.tolerance));
    }
    if (!shows_matches_) return;
    const auto link = [&](const Eigen::Vector3d& from, Eigen::Index to) {
      panel.lines.conservativeResize(3, panel.lines.cols() + 2);
      panel.lines.rightCols<2>() << from, pair_.target.col(to);
    };
    // Our matches show best before alignment.
    const std::vector<Match>& matches = index == 0 ? shown_[kOurs].front().matches : shown.matches;
    for (std::size_t k = 0; k < matches.size(); k += matches.size() / kMostLines + 1)
      link(pose * Eigen::Vector3d(pair_.source.col(matches[k].source)), matches[k].target);
    for (std::size_t k = 0; matches.empty() && k < nearest.size();
         k += nearest.size() / kMostLines + 1)
      link(panel.source.col(k), nearest[k]);
  }

  Window window_;
  simulation::Case pair_;
  bool flat_;
  Drawn source_;
  Drawn target_;
  std::array<std::vector<Shown>, kPanels> shown_;
  /// How many panels of kOrder are filled in. The next is pending.
  int done_ = 0;
  std::atomic<bool> cancel_{false};
  std::future<std::vector<Shown>> pending_;
  simulation::Random random_{7};
  bool shows_matches_ = false;
  bool shows_residuals_ = false;
  /// 0 shows the winner, and k its kth runner-up.
  std::size_t rank_ = 0;
};

int view_comparison(int argc, char** argv) {
  std::string screenshot;
  std::string keys;
  tool::po::options_description flags("Options");
  comparison::add_input_flags(flags);
  flags.add_options()("screenshot", tool::po::value(&screenshot), "save a PNG picture and exit");
  flags.add_options()("at-once", "take that picture as the window opens");
  flags.add_options()("keys", tool::po::value(&keys), "press these keys first");
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_compare_viewer [SOURCE TARGET]", flags);
  if (!line) return 0;
  const bool is_living_room =
      line->files.empty() && line->values["model"].as<std::string>() == "rigid3d";
  ComparisonViewer viewer(
      comparison::load_pair(*line),
      is_living_room ? std::optional(Eigen::Vector3d(0.15, -1, 0.6)) : std::nullopt);
  for (const char key : keys) {
    viewer.collect(true);
    viewer.press({key});
  }
  if (!screenshot.empty() && !line->has("at-once")) viewer.collect(true);
  if (screenshot.empty()) {
    viewer.window().run([&](const std::string& key) { viewer.press(key); },
                        [&] { viewer.collect(false); });
  } else {
    viewer.window().save_png(screenshot);
  }
  return 0;
}

}  // namespace
}  // namespace pcl_ia::viewers

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_compare_viewer",
                                   [&] { return pcl_ia::viewers::view_comparison(argc, argv); });
}
