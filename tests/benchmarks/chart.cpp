#include "chart.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pcl_ia::benchmarks {
namespace {

constexpr int kMostColumns = 4;
constexpr int kCellWidth = 270;
constexpr int kCellHeight = 210;
constexpr int kPlotWidth = 200;
constexpr int kPlotHeight = 130;
constexpr int kEntryWidth = 160;
constexpr int kLineHeight = 16;

template <typename Label>
void draw_text(std::ostream& svg, long x, long y, const char* anchor, const Label& label) {
  svg << "<text x='" << x << "' y='" << y << "' text-anchor='" << anchor << "'>" << label
      << "</text>\n";
}

void draw_line(std::ostream& svg, const Curve& style, const std::string& points) {
  svg << "<polyline fill='none' stroke-width='1.5' stroke='" << style.colour
      << "' stroke-dasharray='" << style.dashes << "' points='" << points << "'/>\n";
}

std::string corner(long x, long y) {
  return std::to_string(x) + "," + std::to_string(y) + " ";
}

/// How far along the axis a value lies, from 0 to 1.
double share_along(const Axis& axis, double value) {
  const auto scaled = [&](double v) { return axis.is_logarithmic ? std::log(v) : v; };
  const double first = scaled(axis.ticks.front());
  return (scaled(std::clamp(value, axis.ticks.front(), axis.ticks.back())) - first) /
         (scaled(axis.ticks.back()) - first);
}

void draw_chart(std::ostream& svg, const Chart& chart, const Axis& y_axis) {
  const auto x_of = [&](double x) { return std::lround(kPlotWidth * share_along(chart.x, x)); };
  const auto y_of = [&](double y) {
    return std::lround(kPlotHeight * (1 - share_along(y_axis, y)));
  };
  draw_text(svg, kPlotWidth / 2, -10, "middle", chart.title);
  draw_text(svg, kPlotWidth / 2, kPlotHeight + 32, "middle", chart.x.name);
  for (const double x : chart.x.ticks) draw_text(svg, x_of(x), kPlotHeight + 16, "middle", x);
  for (const double y : y_axis.ticks) {
    draw_line(svg, {"", "#ddd", "none", {}}, corner(0, y_of(y)) + corner(kPlotWidth, y_of(y)));
    draw_text(svg, -8, y_of(y) + 4, "end", y);
  }
  for (const Curve& curve : chart.curves) {
    std::string points;
    for (const auto& [x, y] : curve.points) points += corner(x_of(x), y_of(y));
    draw_line(svg, curve, points);
  }
}

}  // namespace

Axis decades(std::string name, int lowest, int highest) {
  Axis axis{std::move(name), {}, true};
  for (int power = lowest; power <= highest; ++power) axis.ticks.push_back(std::pow(10, power));
  return axis;
}

std::string draw_svg(const std::vector<Chart>& charts, const Axis& y) {
  const int count = static_cast<int>(charts.size());
  const std::vector<Curve>& legend = charts.front().curves;
  constexpr int kLeastEntriesALine = 2;
  const int columns = std::min(count, kMostColumns);
  const int width = std::max(columns * kCellWidth, kLeastEntriesALine * kEntryWidth);
  const int entries_a_line = width / kEntryWidth;
  const int top = kLineHeight * (3 + (static_cast<int>(legend.size()) - 1) / entries_a_line);
  std::ostringstream svg;
  svg << "<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='11' width='"
      << width << "' height='" << top + (count + columns - 1) / columns * kCellHeight << "'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  draw_text(svg, 10, kLineHeight, "start", y.name);
  for (int k = 0; k < static_cast<int>(legend.size()); ++k) {
    const int left = 10 + k % entries_a_line * kEntryWidth;
    const int level = kLineHeight * (2 + k / entries_a_line);
    draw_line(svg, legend[k], corner(left, level) + corner(left + 24, level));
    draw_text(svg, left + 28, level + 4, "start", legend[k].name);
  }
  for (int k = 0; k < count; ++k) {
    svg << "<g transform='translate(" << 50 + k % columns * kCellWidth << ","
        << top + 30 + k / columns * kCellHeight << ")'>\n";
    draw_chart(svg, charts[k], y);
    svg << "</g>\n";
  }
  return svg.str() + "</svg>\n";
}

}  // namespace pcl_ia::benchmarks
