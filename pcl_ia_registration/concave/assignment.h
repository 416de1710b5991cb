#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// One row for each source point.
using CostMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The cheapest `count` one-to-one matches, by increasing row. Preconditions: the costs are finite
/// and count is at most the smaller side.
Matching assign(const CostMatrix& costs, int count, AssignmentBackend backend);

/// Min-cost flow on costs rounded to 40 bits.
Matching assign_by_lemon(const CostMatrix& costs, int count);

/// A match that a row may make.
struct Arc {
  int target;
  double cost;

  bool operator<(const Arc& other) const { return cost < other.cost; }
};

/// The same on the arcs of each row.
Matching assign_by_lemon(const std::vector<std::vector<Arc>>& rows, int count);

/// The most one-to-one matches that these rows of columns allow.
int most_matches_in(const std::vector<std::vector<int>>& rows);

CostMatrix squared_distances(const Points& source, const Points& target);

double cost_of(const CostMatrix& costs, const Matching& matching);

}  // namespace pcl_ia
