#include "chart.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pcl_ia::benchmarks {
namespace {

constexpr int kCellWidth = 270;
constexpr int kCellHeight = 210;
constexpr int kPlotWidth = 200;
constexpr int kPlotHeight = 130;
constexpr int kLegendHeight = 50;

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

void draw_chart(std::ostream& svg, const Chart& chart, int lowest, int highest) {
  const auto x_of = [&](double x) {
    return std::lround(kPlotWidth * (x - chart.xs.front()) / (chart.xs.back() - chart.xs.front()));
  };
  const auto y_of = [&](double power) {
    return std::lround(kPlotHeight * (highest - std::clamp<double>(power, lowest, highest)) /
                       (highest - lowest));
  };
  draw_text(svg, kPlotWidth / 2, -10, "middle", chart.title);
  draw_text(svg, kPlotWidth / 2, kPlotHeight + 32, "middle", chart.x_name);
  for (const double x : chart.xs) draw_text(svg, x_of(x), kPlotHeight + 16, "middle", x);
  for (int power = lowest; power <= highest; ++power) {
    draw_line(svg, {"", "#ddd", "none", {}},
              corner(0, y_of(power)) + corner(kPlotWidth, y_of(power)));
    draw_text(svg, -8, y_of(power) + 4, "end", std::pow(10, power));
  }
  for (const Curve& curve : chart.curves) {
    std::string points;
    for (std::size_t k = 0; k < chart.xs.size(); ++k)
      points += corner(x_of(chart.xs[k]), y_of(std::log10(curve.values[k])));
    draw_line(svg, curve, points);
  }
}

}  // namespace

std::string draw_svg(const std::vector<Chart>& charts, int columns, const std::string& y_name,
                     int lowest, int highest) {
  const int count = static_cast<int>(charts.size());
  std::ostringstream svg;
  svg << "<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='11' width='"
      << columns * kCellWidth << "' height='"
      << kLegendHeight + (count + columns - 1) / columns * kCellHeight << "'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  draw_text(svg, 10, 16, "start", y_name);
  long x = 10;
  for (const Curve& curve : charts.front().curves) {
    draw_line(svg, curve, corner(x, 32) + corner(x + 24, 32));
    draw_text(svg, x + 28, 36, "start", curve.name);
    x += 150;
  }
  for (int k = 0; k < count; ++k) {
    svg << "<g transform='translate(" << 50 + k % columns * kCellWidth << ","
        << kLegendHeight + 30 + k / columns * kCellHeight << ")'>\n";
    draw_chart(svg, charts[k], lowest, highest);
    svg << "</g>\n";
  }
  return svg.str() + "</svg>\n";
}

}  // namespace pcl_ia::benchmarks
