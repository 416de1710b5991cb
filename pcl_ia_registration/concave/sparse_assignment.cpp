#include <pcl_ia_registration/concave/sparse_assignment.h>

#include <pcl_ia_registration/points/key_table.h>

#include <algorithm>
#include <queue>
#include <utility>

namespace pcl_ia {
namespace {

/// What a row adds to the cheapest matching of other rows only grows as more are matched. So it is
/// exact to add, each time, the row that adds least, and old costs serve as bounds.
class GreedyPaths {
 public:
  GreedyPaths(int rows, const ArcSource& source) : source_(source), rows_(rows), numbers_(rows) {}

  std::optional<Minimum> solve(int count) {
    constexpr int kStepsARow = 60;
    using Bound = std::pair<double, int>;
    std::priority_queue<Bound, std::vector<Bound>, std::greater<>> waiting;
    for (int row = 0; row < size_of(rows_); ++row) {
      if (has_arc(row, 0)) waiting.emplace(rows_[row].arcs[0].cost, row);
    }
    for (int matched = 0; matched < count;) {
      if (waiting.empty() || steps_ > kStepsARow * size_of(rows_)) return std::nullopt;
      const int row = waiting.top().second;
      waiting.pop();
      const int end = search(row);
      if (end < 0) continue;
      if (!waiting.empty() && columns_[end].distance > waiting.top().first) {
        waiting.emplace(columns_[end].distance, row);
      } else {
        augment(end);
        ++matched;
      }
    }
    Minimum found{{}, 0};
    for (int row = 0; row < size_of(rows_); ++row) {
      if (rows_[row].chosen < 0) continue;
      const Arc& arc = rows_[row].arcs[rows_[row].chosen];
      found.matching.push_back({row, arc.target});
      found.energy += arc.cost;
    }
    return found;
  }

 private:
  struct Row {
    std::vector<Arc> arcs;
    int asked = 0;
    /// The rank of the arc that it is matched by.
    int chosen = -1;
  };
  struct Column {
    double potential = 0;
    int owner = -1;
    /// How the present search reached it, if it is settled.
    bool is_settled = false;
    double distance = 0;
    int row = 0;
    int rank = 0;
  };
  /// An arc out of a row that is `base` away. Potentials only add to it, so the key of an arc that
  /// is not yet `priced` bounds all later arcs of the row.
  struct Step {
    double key;
    double base;
    int row;
    int rank;
    bool priced;

    bool operator<(const Step& other) const { return key > other.key; }
  };

  bool has_arc(int row, int rank) {
    Row& state = rows_[row];
    if (rank >= state.asked) {
      state.asked = std::max(1, 4 * state.asked);
      std::vector<Arc> arcs;
      source_(row, state.asked, arcs);
      // Equal costs may come in another order, and the ranks already given must stand.
      const int known = size_of(state.arcs);
      for (const Arc& arc : arcs) {
        const auto is_same = [&](const Arc& old) { return old.target == arc.target; };
        if (std::none_of(state.arcs.begin(), state.arcs.begin() + known, is_same))
          state.arcs.push_back(arc);
      }
    }
    return rank < size_of(state.arcs);
  }

  int column_of(int row, int rank) {
    const int number = numbers_.number_of(rows_[row].arcs[rank].target);
    columns_.resize(numbers_.size());
    return number;
  }

  void push(const Step& step) {
    front_.push_back(step);
    std::push_heap(front_.begin(), front_.end());
  }

  void offer(int row, int rank, double base) {
    if (has_arc(row, rank)) push({base + rows_[row].arcs[rank].cost, base, row, rank, false});
  }

  /// Dijkstra's search from a row to the nearest free column; -1 if there is none.
  int search(int start) {
    for (const int column : settled_) columns_[column].is_settled = false;
    settled_.clear();
    front_.clear();
    for (offer(start, 0, 0); !front_.empty(); ++steps_) {
      std::pop_heap(front_.begin(), front_.end());
      const Step step = front_.back();
      front_.pop_back();
      const int number = column_of(step.row, step.rank);
      Column& column = columns_[number];
      if (!column.is_settled && (step.priced || column.potential == 0)) {
        column = {column.potential, column.owner, true, step.key, step.row, step.rank};
        settled_.push_back(number);
        if (column.owner < 0) return number;
        const Row& owner = rows_[column.owner];
        offer(column.owner, 0, step.key - owner.arcs[owner.chosen].cost + column.potential);
      } else if (!column.is_settled) {
        push({step.key - column.potential, step.base, step.row, step.rank, true});
      }
      if (!step.priced) offer(step.row, step.rank + 1, step.base);
    }
    return -1;
  }

  void augment(int end) {
    for (const int column : settled_)
      columns_[column].potential +=
          std::min(0.0, columns_[column].distance - columns_[end].distance);
    for (int number = end; number >= 0;) {
      const int row = columns_[number].owner = columns_[number].row;
      const int before = std::exchange(rows_[row].chosen, columns_[number].rank);
      number = before < 0 ? -1 : column_of(row, before);
    }
  }

  const ArcSource& source_;
  std::vector<Row> rows_;
  KeyTable numbers_;
  std::vector<Column> columns_;
  std::vector<int> settled_;
  std::vector<Step> front_;
  int steps_ = 0;
};

}  // namespace

std::optional<Minimum> try_sparse_assignment(int rows, int count, const ArcSource& source) {
  return GreedyPaths(rows, source).solve(count);
}

Minimum assign_sparsely(int rows, int count, const ArcSource& source, AssignmentBackend backend) {
  if (backend == AssignmentBackend::shortest_paths) {
    if (std::optional<Minimum> found = try_sparse_assignment(rows, count, source))
      return std::move(*found);
  }
  // The other matches take fewer than `count` columns, so no row needs more arcs.
  std::vector<std::vector<Arc>> arcs(rows);
  for (int row = 0; row < rows; ++row) source(row, count, arcs[row]);
  Minimum found{assign_by_lemon(arcs, count), 0};
  for (const Pair& pair : found.matching) {
    const std::vector<Arc>& row = arcs[pair.source];
    found.energy += std::find_if(row.begin(), row.end(), [&](const Arc& arc) {
                      return arc.target == pair.target;
                    })->cost;
  }
  return found;
}

Minimum assign_on_network(const Network& network, int count,
                          const std::function<double(int row, int column)>& cost,
                          AssignmentBackend backend) {
  const ArcSource cheapest = [&](int row, int wanted, std::vector<Arc>& arcs) {
    for (const int column : network[row]) arcs.push_back({column, cost(row, column)});
    std::stable_sort(arcs.begin(), arcs.end());
    arcs.resize(std::min(wanted, size_of(arcs)));
  };
  return assign_sparsely(size_of(network), count, cheapest, backend);
}

}  // namespace pcl_ia
