#include <pcl_ia_registration/concave/assignment.h>

#include <pcl_ia_registration/points/key_table.h>

// Only LEMON's templates are used, so nothing of it is linked.
#define LEMON_ONLY_TEMPLATES
#include <lemon/maps.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/static_graph.h>

#include <cmath>
#include <cstdint>
#include <stdexcept>

namespace pcl_ia {

namespace {

using Graph = lemon::StaticDigraph;

/// Nodes: the rows, the columns, the sink, the source. The rows' arcs come first, in order.
struct FlowNetwork {
  explicit FlowNetwork(const std::vector<std::vector<Arc>>& rows) {
    KeyTable columns(rows.size());
    for (int i = 0; i < size_of(rows); ++i) {
      for (const Arc& arc : rows[i]) {
        ends.emplace_back(i, size_of(rows) + columns.number_of(arc.target));
        arcs.push_back(arc);
      }
    }
    const int last = size_of(rows) + columns.size();
    for (int j = size_of(rows); j < last; ++j) ends.emplace_back(j, last);
    for (int i = 0; i < size_of(rows); ++i) ends.emplace_back(last + 1, i);
    graph.build(last + 2, ends.begin(), ends.end());
    sink = Graph::node(last);
    source = Graph::node(last + 1);
  }

  std::vector<std::pair<int, int>> ends;
  std::vector<Arc> arcs;
  Graph graph;
  Graph::Node sink;
  Graph::Node source;
};

}  // namespace

int most_matches_in(const std::vector<std::vector<int>>& rows) {
  std::vector<std::vector<Arc>> arcs(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const int column : rows[i]) arcs[i].push_back({column, 0});
  }
  const FlowNetwork network(arcs);
  const auto capacities = lemon::constMap<Graph::Arc>(1);
  lemon::Preflow<Graph, decltype(capacities)> flow(network.graph, capacities, network.source,
                                                   network.sink);
  flow.runMinCut();
  return flow.flowValue();
}

Matching assign_by_lemon(const std::vector<std::vector<Arc>>& rows, int count) {
  using Simplex = lemon::NetworkSimplex<Graph, int, std::int64_t>;
  // Nodes times the largest cost stays far below 2⁶², as the network simplex needs.
  constexpr double kLargestCost = 0x1p40;
  const FlowNetwork network(rows);
  const auto& [ends, arcs, graph, sink, source] = network;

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
  simplex.costMap(rounded).upperMap(lemon::constMap<Graph::Arc>(1)).stSupply(source, sink, count);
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
