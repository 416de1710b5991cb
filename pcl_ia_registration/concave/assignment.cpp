#include <pcl_ia_registration/concave/assignment.h>

#include <pcl_ia_registration/concave/kernels.h>

#include <algorithm>
#include <stdexcept>

namespace pcl_ia {
namespace {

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
    kernels().lesser(nodes_[left], nodes_[left + 1], static_cast<int>(storage_.cols()),
                     storage_.row(node).data());
    nodes_[node] = storage_.row(node).data();
  }

  int rows_;
  CostMatrix storage_;
  std::vector<const double*> nodes_;
};

/// Successive shortest paths from all free rows at once, so that after k augmentations the
/// matching is the cheapest of size k. Free columns keep potential 0 throughout.
class ShortestPaths {
 public:
  explicit ShortestPaths(const CostMatrix& costs)
      : costs_(costs),
        columns_(static_cast<int>(costs.cols())),
        free_rows_(costs),
        column_of_(costs.rows(), -1),
        row_of_(columns_, -1),
        potential_(columns_, 0),
        distance_(columns_),
        previous_(columns_),
        matched_(columns_, 0) {}

  void augment() {
    std::fill(distance_.begin(), distance_.end(), kInfinity);
    const PathFront front{potential_.data(), matched_.data(), distance_.data(), previous_.data(),
                          columns_};
    settled_.clear();
    int column = kernels().relax(front, free_rows_.minima(), 0, -1);
    while (column >= 0 && row_of_[column] >= 0) {
      const int row = row_of_[column];
      const Settled here{column, distance_[column], potential_[column]};
      settled_.push_back(here);
      // These two values take the column out of the kernel's sight.
      distance_[column] = kInfinity;
      potential_[column] = -kInfinity;
      column = kernels().relax(front, costs_.row(row).data(),
                               here.distance - (costs_(row, column) - here.potential), row);
    }
    if (column < 0) throw std::runtime_error("an assignment's costs overflowed");
    for (const Settled& done : settled_) {
      potential_[done.column] = done.potential + done.distance - distance_[column];
    }
    matched_[column] = 1;
    flip_path_to(column);
  }

  Matching matching() const {
    Matching pairs;
    for (int row = 0; row < size_of(column_of_); ++row) {
      if (column_of_[row] >= 0) pairs.push_back({row, column_of_[row]});
    }
    return pairs;
  }

 private:
  struct Settled {
    int column;
    double distance;
    double potential;
  };

  void flip_path_to(int column) {
    while (column >= 0) {
      int row = static_cast<int>(previous_[column]);
      if (row < 0) {
        row = free_rows_.cheapest_row(column);
        free_rows_.remove(row);
      }
      row_of_[column] = row;
      std::swap(column, column_of_[row]);
    }
  }

  const CostMatrix& costs_;
  int columns_;
  FreeRowMinima free_rows_;
  std::vector<int> column_of_;
  std::vector<int> row_of_;
  std::vector<double> potential_;
  std::vector<double> distance_;
  std::vector<double> previous_;
  std::vector<double> matched_;
  std::vector<Settled> settled_;
};

}  // namespace

Matching assign(const CostMatrix& costs, int count, AssignmentBackend backend) {
  if (backend == AssignmentBackend::lemon) return assign_by_lemon(costs, count);
  ShortestPaths paths(costs);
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
