#pragma once

#include <pcl_ia_registration/concave/assignment.h>
#include <pcl_ia_registration/concave/objective.h>

#include <functional>

namespace pcl_ia {

/// Fills the empty `arcs` with a row's `count` cheapest, or all if it has fewer, by increasing
/// cost.
using ArcSource = std::function<void(int row, int count, std::vector<Arc>& arcs)>;

/// The cheapest `count` one-to-one matches and their cost, for rows that seldom want the same
/// column, such as points near their images. Arcs are asked for only as rows compete. Nothing if
/// they compete so much that a dense solver is quicker.
std::optional<Minimum> try_sparse_assignment(int rows, int count, const ArcSource& source);

/// The same, by min-cost flow on each row's `count` cheapest arcs if need be or if the backend
/// says so. Precondition: there are `count` columns.
Minimum assign_sparsely(int rows, int count, const ArcSource& source, AssignmentBackend backend);

/// The same on a network's arcs. Precondition: `count` of them are one to one.
Minimum assign_on_network(const Network& network, int count,
                          const std::function<double(int row, int column)>& cost,
                          AssignmentBackend backend);

}  // namespace pcl_ia
