#pragma once

#include "chart.h"
#include "comparison/icp.h"

#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

/// How one method did on one suite.
struct Tally {
  int wrong_but_converged = 0;
  int right_but_unconverged = 0;
  int certified = 0;
  int wrong_but_certified = 0;
  double megabytes = 0;
  std::vector<double> seconds;
  /// These two are of the right answers. The errors are in tolerances.
  std::vector<double> right_seconds;
  std::vector<double> errors;

  /// Returns whether both the pose and the verdict are right.
  bool add(const simulation::Case& pair, const comparison::Answer& answer);
};

/// Rows in the order in which they first appear.
using Table = std::vector<std::pair<std::string, Tally>>;

Tally& row_of(Table& table, const std::string& name);

void print_methods(const Table& methods);
void print_stages(const Table& stages);

/// For each method, the percentage of cases that it got right within a time.
Chart recall_against_time(const std::string& title, const Table& methods);

}  // namespace pcl_ia::benchmarks
