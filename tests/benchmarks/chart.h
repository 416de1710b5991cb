#pragma once

#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

struct Curve {
  std::string name;
  std::string colour;
  /// SVG's stroke-dasharray.
  std::string dashes;
  std::vector<double> values;
};

struct Chart {
  std::string title;
  std::string x_name;
  /// One for each value of a curve.
  std::vector<double> xs;
  std::vector<Curve> curves;
};

/// A grid of charts with a common logarithmic y axis from 10^lowest to 10^highest, and one legend.
std::string draw_svg(const std::vector<Chart>& charts, int columns, const std::string& y_name,
                     int lowest, int highest);

}  // namespace pcl_ia::benchmarks
