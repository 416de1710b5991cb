#include <pcl_ia_registration/concave/assignment.h>

// Only LEMON's templates are used, so nothing of it is linked.
#define LEMON_ONLY_TEMPLATES
#include <lemon/maps.h>
#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <cmath>
#include <cstdint>
#include <stdexcept>

namespace pcl_ia {

Matching assign_by_lemon(const CostMatrix& costs, int count) {
  using Graph = lemon::StaticDigraph;
  using Simplex = lemon::NetworkSimplex<Graph, int, std::int64_t>;
  // Nodes times the largest cost stays far below 2⁶², as the network simplex needs.
  constexpr double kLargestCost = 0x1p40;

  // Nodes: the rows, the columns, the sink, the source. Arc (i, j) has index i * columns + j.
  const int rows = static_cast<int>(costs.rows());
  const int columns = static_cast<int>(costs.cols());
  const int sink = rows + columns;
  const int source = sink + 1;
  std::vector<std::pair<int, int>> arcs;
  arcs.reserve(costs.size() + rows + columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) arcs.emplace_back(i, rows + j);
  }
  for (int j = 0; j < columns; ++j) arcs.emplace_back(rows + j, sink);
  for (int i = 0; i < rows; ++i) arcs.emplace_back(source, i);
  Graph graph;
  graph.build(source + 1, arcs.begin(), arcs.end());

  const double least = costs.minCoeff();
  const double range = costs.maxCoeff() - least;
  Graph::ArcMap<std::int64_t> rounded(graph, 0);
  for (int arc = 0; range > 0 && arc < costs.size(); ++arc) {
    rounded[Graph::arc(arc)] = std::llround((costs.data()[arc] - least) / range * kLargestCost);
  }

  Simplex simplex(graph);
  simplex.costMap(rounded)
      .upperMap(lemon::constMap<Graph::Arc>(1))
      .stSupply(Graph::node(source), Graph::node(sink), count);
  if (simplex.run() != Simplex::OPTIMAL) throw std::runtime_error("LEMON found no assignment");

  Matching matching;
  for (int arc = 0; arc < costs.size(); ++arc) {
    if (simplex.flow(Graph::arc(arc)) > 0) matching.push_back({arc / columns, arc % columns});
  }
  return matching;
}

}  // namespace pcl_ia
