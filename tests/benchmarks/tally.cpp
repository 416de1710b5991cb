#include "tally.h"

#include "measure.h"

#include <array>
#include <cstdio>

namespace pcl_ia::benchmarks {

bool Tally::add(const simulation::Case& pair, const comparison::Answer& answer) {
  const double error = pair.error(answer.transformation) / pair.tolerance;
  const bool is_right = error <= 1 || (pair.truth.matrix().hasNaN() && !answer.converged);
  wrong_but_converged += answer.converged && !is_right ? 1 : 0;
  right_but_unconverged += error <= 1 && !answer.converged ? 1 : 0;
  seconds.push_back(answer.seconds);
  if (is_right) right_seconds.push_back(answer.seconds);
  if (error <= 1) errors.push_back(error);
  return error <= 1 ? answer.converged : is_right;
}

Tally& row_of(Table& table, const std::string& name) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&](const auto& row) { return row.first == name; });
  return found != table.end() ? found->second : table.emplace_back(name, Tally()).second;
}

void print_methods(const Table& methods) {
  std::printf("%-20s %6s %10s %10s %9s %8s %9s %8s %6s\n", "method", "right", "wrong+conv",
              "right-conv", "certified", "error", "median s", "worst s", "MB");
  for (const auto& [name, tally] : methods) {
    std::printf("%-20s %6zu %10d %10d %9d %8.4f %9.4f %8.3f %6.0f\n", name.c_str(),
                tally.right_seconds.size(), tally.wrong_but_converged, tally.right_but_unconverged,
                tally.certified, median_of(tally.errors), median_of(tally.seconds),
                *std::max_element(tally.seconds.begin(), tally.seconds.end()), tally.megabytes);
    if (tally.wrong_but_certified > 0)
      std::printf("  %d wrong but certified\n", tally.wrong_but_certified);
  }
}

void print_stages(const Table& stages) {
  if (stages.empty()) return;
  std::printf("%-20s %6s %10s %10s %9s\n", "  our answer after", "right", "of runs", "error",
              "median ms");
  for (const auto& [name, tally] : stages) {
    std::printf("  %-18s %6zu %10zu %10.4f %9.1f\n", name.substr(0, 18).c_str(),
                tally.right_seconds.size(), tally.seconds.size(), median_of(tally.errors),
                1000 * median_of(tally.seconds));
  }
}

Chart recall_against_time(const std::string& title, const Table& methods) {
  constexpr std::array kColours{"#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd",
                                "#8c564b", "#e377c2", "#666666", "#17becf"};
  Chart chart{title, decades("seconds", -2, 1), {}};
  for (const auto& [name, tally] : methods) {
    Curve curve{name, kColours[chart.curves.size() % kColours.size()], "none", {{0, 0}}};
    std::vector<double> times = tally.right_seconds;
    std::sort(times.begin(), times.end());
    double percent = 0;
    for (const double time : times) {
      if (time > chart.x.ticks.back()) break;
      curve.points.emplace_back(time, percent);
      percent += 100.0 / static_cast<double>(tally.seconds.size());
      curve.points.emplace_back(time, percent);
    }
    curve.points.emplace_back(chart.x.ticks.back(), percent);
    chart.curves.push_back(std::move(curve));
  }
  return chart;
}

}  // namespace pcl_ia::benchmarks
