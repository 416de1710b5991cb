#include <pcl_ia_registration/concave/assignment.h>

#include <pcl_ia_registration/points/key_table.h>

// Only LEMON's templates are used, so nothing of it is linked.
#define LEMON_ONLY_TEMPLATES
#include <lemon/maps.h>
#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <cmath>
#include <cstdint>
#include <stdexcept>

namespace pcl_ia {

Matching assign_by_lemon(const std::vector<std::vector<Arc>>& rows, int count) {
  using Graph = lemon::StaticDigraph;
  using Simplex = lemon::NetworkSimplex<Graph, int, std::int64_t>;
  // Nodes times the largest cost stays far below 2⁶², as the network simplex needs.
  constexpr double kLargestCost = 0x1p40;

  // Nodes: the rows, the columns, the sink, the source. The rows' arcs come first, in order.
  KeyTable columns(rows.size());
  std::vector<std::pair<int, int>> ends;
  std::vector<Arc> arcs;
  for (int i = 0; i < size_of(rows); ++i) {
    for (const Arc& arc : rows[i]) {
      ends.emplace_back(i, size_of(rows) + columns.number_of(arc.target));
      arcs.push_back(arc);
    }
  }
  const int sink = size_of(rows) + columns.size();
  const int source = sink + 1;
  for (int j = size_of(rows); j < sink; ++j) ends.emplace_back(j, sink);
  for (int i = 0; i < size_of(rows); ++i) ends.emplace_back(source, i);
  Graph graph;
  graph.build(source + 1, ends.begin(), ends.end());

  double least = kInfinity;
  double most = -kInfinity;
  for (const Arc& arc : arcs) {
    least = std::min(least, arc.cost);
    most = std::max(most, arc.cost);
  }
  Graph::ArcMap<std::int64_t> rounded(graph, 0);
  for (int k = 0; most > least && k < size_of(arcs); ++k)
    rounded[Graph::arc(k)] = std::llround((arcs[k].cost - least) / (most - least) * kLargestCost);

  Simplex simplex(graph);
  simplex.costMap(rounded)
      .upperMap(lemon::constMap<Graph::Arc>(1))
      .stSupply(Graph::node(source), Graph::node(sink), count);
  if (simplex.run() != Simplex::OPTIMAL) throw std::runtime_error("LEMON found no assignment");

  Matching matching;
  for (int k = 0; k < size_of(arcs); ++k) {
    if (simplex.flow(Graph::arc(k)) > 0) matching.push_back({ends[k].first, arcs[k].target});
  }
  return matching;
}

Matching assign_by_lemon(const CostMatrix& costs, int count) {
  std::vector<std::vector<Arc>> rows(costs.rows());
  for (int i = 0; i < costs.rows(); ++i) {
    for (int j = 0; j < costs.cols(); ++j) rows[i].push_back({j, costs(i, j)});
  }
  return assign_by_lemon(rows, count);
}

}  // namespace pcl_ia
