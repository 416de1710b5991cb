#pragma once

#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

struct Curve {
  std::string name;
  std::string colour;
  /// SVG's stroke-dasharray.
  std::string dashes;
  /// Each is x and y.
  std::vector<std::pair<double, double>> points;
};

struct Axis {
  std::string name;
  /// Increasing. The first and the last are its ends.
  std::vector<double> ticks;
  bool is_logarithmic = false;
};

/// A logarithmic axis from 10^lowest to 10^highest.
Axis decades(std::string name, int lowest, int highest);

struct Chart {
  std::string title;
  Axis x;
  std::vector<Curve> curves;
};

/// A grid of charts with a common y axis, and one legend.
std::string draw_svg(const std::vector<Chart>& charts, const Axis& y);

}  // namespace pcl_ia::benchmarks
