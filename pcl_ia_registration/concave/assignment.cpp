#include <pcl_ia_registration/concave/assignment.h>

#include <pcl_ia_registration/concave/assignment_kernels.h>

#include <boost/align/aligned_allocator.hpp>

#include <algorithm>
#include <stdexcept>

namespace pcl_ia {
namespace {

/// On cache lines, so that no vector load or store straddles two.
using AlignedDoubles = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

constexpr int in_whole_vectors(int size) {
  return (size + kMostDoubles - 1) / kMostDoubles * kMostDoubles;
}

/// For each column, the least cost over the rows not yet matched. A tournament over the rows keeps
/// it current in O(columns log rows), where a rescan would take O(columns rows): with low-rank
/// costs most columns lose their cheapest row at once.
class FreeRowMinima {
 public:
  explicit FreeRowMinima(const CostMatrix& costs)
      : rows_(static_cast<int>(costs.rows())),
        storage_(costs.rows(), costs.cols()),
        nodes_(2 * static_cast<std::size_t>(rows_)) {
    storage_.row(0).setConstant(kInfinity);
    for (int row = 0; row < rows_; ++row) nodes_[rows_ + row] = costs.row(row).data();
    for (int node = rows_ - 1; node >= 1; --node) play(node);
  }

  const double* minima() const { return nodes_[1]; }

  int cheapest_row(int column) const {
    int node = 1;
    while (node < rows_) {
      const int left = 2 * node;
      node = nodes_[left][column] <= nodes_[left + 1][column] ? left : left + 1;
    }
    return node - rows_;
  }

  void remove(int row) {
    nodes_[rows_ + row] = storage_.row(0).data();
    for (int node = (rows_ + row) / 2; node >= 1; node /= 2) play(node);
  }

 private:
  void play(int node) {
    const int left = 2 * node;
    kernels_.lesser(nodes_[left], nodes_[left + 1], static_cast<int>(storage_.cols()),
                    storage_.row(node).data());
    nodes_[node] = storage_.row(node).data();
  }

  const AssignmentKernels& kernels_ = assignment_kernels();
  int rows_;
  CostMatrix storage_;
  std::vector<const double*> nodes_;
};

/// Dijkstra's arrays over some columns.
struct Columns {
  Columns(Eigen::Index size, double first_potential)
      : potential(size, first_potential), distance(size), previous(size) {}

  /// Forgets the distances of the first `size`.
  PathFront restart(int size) {
    std::fill_n(distance.begin(), size, kInfinity);
    return {potential.data(), distance.data(), previous.data(), size};
  }

  /// The kernel passes over a column whose distance is ∞ and whose potential is -∞.
  AlignedDoubles potential;
  AlignedDoubles distance;
  AlignedDoubles previous;
};

/// Successive shortest paths from all free rows at once, so that after k augmentations the
/// matching is the cheapest of size k. Matched rows and columns stay matched, so they are numbered
/// in that order, as slots, and the search runs on their small square of the costs. A path leaves
/// it by a row's cheapest free column, whose potential is always 0.
class ShortestPaths {
 public:
  ShortestPaths(const CostMatrix& costs, int count)
      : costs_(costs),
        free_rows_(costs),
        free_columns_(costs.cols(), 0),
        slots_(in_whole_vectors(count), -kInfinity),
        square_(CostMatrix::Zero(count, in_whole_vectors(count))),
        entry_(in_whole_vectors(count)) {}

  void augment() {
    const int size = size_of(rows_);
    const Exit exit = search(size);
    for (const Settled& done : settled_)
      slots_.potential[done.slot] = done.potential + done.distance - exit.distance;

    columns_.push_back(exit.column);
    free_columns_.potential[exit.column] = -kInfinity;
    row_of_.push_back(-1);
    column_of_.push_back(-1);
    slots_.potential[size] = 0;
    slots_.previous[size] = exit.row;
    for (int slot = size; slot >= 0;) {
      int row = static_cast<int>(slots_.previous[slot]);
      if (row < 0) {
        row = size;
        rows_.push_back(free_rows_.cheapest_row(columns_[slot]));
      }
      row_of_[slot] = row;
      std::swap(slot, column_of_[row]);
    }
    free_rows_.remove(rows_.back());
    exits_.push_back({-kInfinity, exit.column, size});
    for (int slot = 0; slot <= size; ++slot) {
      square_(size, slot) = costs_(rows_[size], columns_[slot]);
      square_(slot, size) = costs_(rows_[slot], columns_[size]);
    }
  }

  Matching matching() const {
    Matching pairs;
    for (int row = 0; row < size_of(rows_); ++row)
      pairs.push_back({rows_[row], columns_[column_of_[row]]});
    std::sort(pairs.begin(), pairs.end(),
              [](const Pair& a, const Pair& b) { return a.source < b.source; });
    return pairs;
  }

 private:
  struct Settled {
    int slot;
    double distance;
    double potential;
  };
  /// The last step of a path: from a row's slot, or -1 for a free row, to a free column.
  struct Exit {
    double distance;
    int column;
    int row;
  };

  Exit cheapest_exit(const double* row_costs, int row) {
    const int column =
        kernels_.relax(free_columns_.restart(static_cast<int>(costs_.cols())), row_costs, 0, row);
    if (column < 0) throw std::runtime_error("an assignment's costs overflowed");
    return {row_costs[column], column, row};
  }

  /// A row's exit is looked for again only once its old cost, a lower bound, could end the search.
  Exit search(int size) {
    Exit best = cheapest_exit(free_rows_.minima(), -1);
    for (int slot = 0; slot < size; ++slot) entry_[slot] = free_rows_.minima()[columns_[slot]];
    const PathFront front = slots_.restart(in_whole_vectors(size));
    settled_.clear();
    reached_.clear();
    double least_reached = kInfinity;
    for (int slot = kernels_.relax(front, entry_.data(), 0, -1);;) {
      const double next = slot < 0 ? kInfinity : front.distance[slot];
      if (least_reached <= next) least_reached = try_exits(next, best);
      if (best.distance <= next) return best;

      const int row = row_of_[slot];
      const double offset = next - (square_(row, slot) - front.potential[slot]);
      settled_.push_back({slot, next, front.potential[slot]});
      reached_.emplace_back(row, offset);
      least_reached = std::min(least_reached, offset + exits_[row].distance);
      slots_.distance[slot] = kInfinity;
      slots_.potential[slot] = -kInfinity;
      slot = kernels_.relax(front, square_.row(row).data(), offset, row);
    }
  }

  /// Lets the exits of reached rows that may lie within `limit` compete. Returns a lower bound on
  /// the others.
  double try_exits(double limit, Exit& best) {
    double least = kInfinity;
    for (std::size_t k = reached_.size(); k-- > 0;) {
      const auto [row, offset] = reached_[k];
      Exit& exit = exits_[row];
      if (offset + exit.distance > std::min(limit, best.distance)) {
        least = std::min(least, offset + exit.distance);
        continue;
      }
      if (free_columns_.potential[exit.column] < 0)
        exit = cheapest_exit(costs_.row(rows_[row]).data(), row);
      if (offset + exit.distance < best.distance) best = {offset + exit.distance, exit.column, row};
      reached_[k] = reached_.back();
      reached_.pop_back();
    }
    return least;
  }

  const AssignmentKernels& kernels_ = assignment_kernels();
  const CostMatrix& costs_;
  FreeRowMinima free_rows_;
  Columns free_columns_;
  Columns slots_;
  CostMatrix square_;
  /// The cost of reaching each slot from a free row.
  AlignedDoubles entry_;
  /// By slot: the row and column of the costs, the slots of their partners, and each row's exit.
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<int> row_of_;
  std::vector<int> column_of_;
  std::vector<Exit> exits_;
  std::vector<Settled> settled_;
  /// Rows whose exits are yet to be tried, each with its distance less its potential.
  std::vector<std::pair<int, double>> reached_;
};

}  // namespace

Matching assign(const CostMatrix& costs, int count, AssignmentBackend backend) {
  if (backend == AssignmentBackend::lemon) return assign_by_lemon(costs, count);
  ShortestPaths paths(costs, count);
  for (int k = 0; k < count; ++k) paths.augment();
  return paths.matching();
}

CostMatrix squared_distances(const Points& source, const Points& target) {
  CostMatrix costs(size_of(source), size_of(target));
  for (int i = 0; i < costs.rows(); ++i) {
    for (int j = 0; j < costs.cols(); ++j) costs(i, j) = (source[i] - target[j]).squaredNorm();
  }
  return costs;
}

double cost_of(const CostMatrix& costs, const Matching& matching) {
  double sum = 0;
  for (const Pair& pair : matching) sum += costs(pair.source, pair.target);
  return sum;
}

}  // namespace pcl_ia
