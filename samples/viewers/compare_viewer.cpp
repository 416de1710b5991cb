// Shows a pair before alignment, after PCL's ICP and after this library, side by side.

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

class ComparisonViewer {
 public:
  explicit ComparisonViewer(simulation::Case pair)
      : window_("pcl_ia_compare_viewer", 3, kCompareHelp), solved_(solve(std::move(pair))) {
    const simulation::Case& shown = solved_.pair;
    const bool flat = simulation::dimensions_of(shown.model) == 2 ||
                      (is_flat(shown.source) && is_flat(shown.target));
    thrown_within_ = flat && shown.model == Model::rigid3d ? Model::rigid2d : shown.model;
    // A source that starts far off is left out of the frame, or the rest would be a speck.
    const double apart = (shown.source.rowwise().mean() - shown.target.rowwise().mean()).norm();
    const bool is_near = apart < 4 * simulation::radius_of(shown.target);
    const simulation::Cloud aligned =
        joined(Eigen::Affine3d(solved_.ours.transformation) * shown.source, shown.target);
    window_.look_at(is_near ? joined(shown.source, shown.target) : aligned, aligned, flat);
    draw();
  }

  Window& window() { return window_; }

  void press(const std::string& key) {
    if (key == "m") shows_matches_ = !shows_matches_;
    if (key == "d") shows_residuals_ = !shows_residuals_;
    if (key == "n") rank_ = (rank_ + 1) % (solved_.ours.runners_up.size() + 1);
    if (key == "t" && !pending_.valid()) pending_ = std::async(std::launch::async, solve, thrown());
    draw();
  }

  /// Shows a new solution once it is there, or waits for it.
  void collect(bool wait) {
    if (!pending_.valid() ||
        (!wait && pending_.wait_for(std::chrono::seconds(0)) != std::future_status::ready))
      return;
    solved_ = pending_.get();
    rank_ = 0;
    draw();
  }

 private:
  struct Solved {
    simulation::Case pair;
    Result ours;
    comparison::Answer icp;
  };

  static Solved solve(simulation::Case pair) {
    Result ours = comparison::align_pair(pair);
    const comparison::Answer icp = comparison::run_icp(pair.source, pair.target);
    return {std::move(pair), std::move(ours), icp};
  }

  static bool is_flat(const simulation::Cloud& points) {
    return points.row(2).minCoeff() == points.row(2).maxCoeff();
  }

  /// The source in a new pose near the target, so that it stays in view and keeps its size.
  simulation::Case thrown() {
    simulation::Case pair = solved_.pair;
    const Eigen::Vector3d centre = pair.target.rowwise().mean();
    pair.source = Eigen::Affine3d(solved_.ours.transformation) * pair.source;
    const Eigen::Vector3d middle = pair.source.rowwise().mean();
    pair.source = Eigen::Translation3d(centre) *
                  random_.motion(thrown_within_, simulation::radius_of(pair.target) / 2) *
                  Eigen::Translation3d(-middle) * pair.source;
    return pair;
  }

  void draw_panel(int index, const std::string& title, const Eigen::Matrix4d& pose,
                  const std::string& verdict) {
    constexpr Eigen::Index kMostLines = 400;
    const simulation::Case& pair = solved_.pair;
    const comparison::Residuals residuals =
        comparison::residuals_of(pair.source, pair.target, pose);
    Panel panel{
        str(boost::format("%s\n%.0f%% overlap%s") % title % (100 * residuals.overlap) % verdict),
        Eigen::Affine3d(pose) * pair.source,
        pair.target,
        {},
        {}};
    for (std::size_t k = 0; shows_residuals_ && k < residuals.distances.size(); ++k) {
      panel.source_colours.push_back(residual_colour(residuals.distances[k] / residuals.tolerance));
    }
    const auto link = [&](Eigen::Index from, Eigen::Index to) {
      panel.lines.conservativeResize(3, panel.lines.cols() + 2);
      panel.lines.rightCols<2>() << panel.source.col(from), pair.target.col(to);
    };
    // ICP and a runner-up match each point to its nearest. Our matches show best before alignment.
    if (shows_matches_ && (index == 1 || (index == 2 && rank_ > 0))) {
      for (Eigen::Index k = 0; k < pair.source.cols(); k += pair.source.cols() / kMostLines + 1)
        link(k, residuals.nearest[k]);
    } else if (shows_matches_) {
      const std::vector<Match>& matches = solved_.ours.matches;
      for (std::size_t k = 0; k < matches.size(); k += matches.size() / kMostLines + 1) {
        link(static_cast<Eigen::Index>(matches[k].source),
             static_cast<Eigen::Index>(matches[k].target));
      }
    }
    window_.show(index, panel);
  }

  void draw() {
    const auto verdict = [](double seconds, bool converged) {
      return str(boost::format(", %.2f s, says %s") % seconds %
                 (converged ? "converged" : "not converged"));
    };
    const Result& ours = solved_.ours;
    draw_panel(0, pending_.valid() ? "Solving again..." : "Before", Eigen::Matrix4d::Identity(),
               "");
    draw_panel(1, "pcl::IterativeClosestPoint", solved_.icp.transformation,
               verdict(solved_.icp.seconds, solved_.icp.converged));
    if (rank_ == 0) {
      draw_panel(2, "pcl::InnerApproximationRPM", ours.transformation,
                 verdict(ours.seconds, ours.converged) + (ours.ambiguous ? ", ambiguous" : ""));
    } else {
      const RunnerUp& rival = ours.runners_up[rank_ - 1];
      draw_panel(
          2, str(boost::format("Runner-up %d of %d") % rank_ % ours.runners_up.size()),
          rival.transformation,
          str(boost::format(", %.0f%% of the winner's score") % (100 * rival.relative_score)));
    }
  }

  Window window_;
  Solved solved_;
  std::future<Solved> pending_;
  simulation::Random random_{7};
  Model thrown_within_ = Model::rigid3d;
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
  flags.add_options()("keys", tool::po::value(&keys), "press these keys first");
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_compare_viewer [SOURCE TARGET]", flags);
  if (!line) return 0;
  ComparisonViewer viewer(comparison::load_pair(*line));
  for (const char key : keys) {
    viewer.press({key});
    viewer.collect(true);
  }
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
