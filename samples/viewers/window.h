#pragma once

#include <Eigen/Core>

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace pcl_ia::viewers {

using Colour = std::array<std::uint8_t, 3>;

constexpr Colour kSourceColour{240, 130, 20};
constexpr Colour kTargetColour{30, 110, 220};
constexpr Colour kLineColour{20, 150, 60};

inline Eigen::Matrix3Xd joined(const Eigen::Matrix3Xd& first, const Eigen::Matrix3Xd& second) {
  return (Eigen::Matrix3Xd(3, first.cols() + second.cols()) << first, second).finished();
}

/// A few words at a point, in front of all else.
struct Label {
  Eigen::Vector3d at;
  std::string text;
};

/// All that one panel shows.
struct Panel {
  std::string caption;
  Eigen::Matrix3Xd source;
  Eigen::Matrix3Xd target;
  /// One for each source point; kSourceColour if empty.
  std::vector<Colour> source_colours{};
  /// Each two columns are the ends of a line.
  Eigen::Matrix3Xd lines{};
  /// If there are any, the points are shaded by them.
  Eigen::Matrix3Xd source_normals{};
  Eigen::Matrix3Xd target_normals{};
  Colour target_colour = kTargetColour;
  std::vector<Label> labels{};
};

/// Panels side by side under one camera, with a line of help below them.
class Window {
 public:
  /// Throws if there is no display.
  Window(const std::string& title, int panels, const std::string& help);
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  /// Frames `points`, from where most of `subject` shows. `flat` gives a view down the z axis
  /// without perspective. `from` is another direction to look from, with z up. Call it first.
  void look_at(const Eigen::Matrix3Xd& points, const Eigen::Matrix3Xd& subject, bool flat,
               const std::optional<Eigen::Vector3d>& from = std::nullopt);
  void show(int panel, const Panel& contents);

  /// Handles events until the window closes. Calls `on_key` with X's name for each key pressed,
  /// and `on_frame` about 30 times a second.
  void run(const std::function<void(const std::string&)>& on_key,
           const std::function<void()>& on_frame);

  /// Throws if the picture cannot be written.
  void save_png(const std::string& path);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pcl_ia::viewers
