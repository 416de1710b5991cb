#pragma once

#include <pcl_ia_registration/support/geometry.h>
#include <pcl_ia_registration/support/run.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {

/// A beam search over cells of poses. It is a heuristic: a cell is judged by its centre alone.
template <typename Cell>
struct Beam {
  using Cells = std::vector<Cell>;

  /// Splits every cell, and more than once while their centres would say nothing of them. Leaves
  /// none if that is too dear. Returns whether they are still to be split further.
  std::function<bool(Cells& level)> split;
  /// Sets the misfits of the cells from `begin` to `end`. Any thread may call it.
  std::function<void(const Cells& level, int begin, int end, float* misfits)> measure;
  std::function<Pose(const Cell& cell)> centre_of;

  /// Goes on with the best `width` of each level. Returns at most `most` poses of the last one,
  /// each `apart` from the better ones; none if the run is stopped.
  std::vector<Pose> search(Cell root, int width, const Spread& spread, double apart, int most,
                           Run& run, Work& work) const {
    constexpr int kMostLookedAt = 6400;
    Cells level{std::move(root)};
    while (split(level) && !run.stopped()) {
      work.cells += level.size();
      if (size_of(level) <= width) continue;
      // The order stays, because neighbours in the list share work.
      std::vector<int> best = best_of(level, width, run.workers()).first;
      std::sort(best.begin(), best.end());
      level = pick(level, best);
    }
    if (run.was_cut()) return {};
    work.cells += level.size();
    auto [best, misfits] = best_of(level, kMostLookedAt, run.workers());
    std::sort(best.begin(), best.end(), by(misfits));
    std::vector<Pose> poses;
    for (auto next = best.begin(); next != best.end() && size_of(poses) < most; ++next) {
      const Pose pose = centre_of(level[*next]);
      const auto is_near = [&](const Pose& other) { return spread.distance(pose, other) < apart; };
      if (std::none_of(poses.begin(), poses.end(), is_near)) poses.push_back(pose);
    }
    return poses;
  }

 private:
  static auto by(const std::vector<float>& misfits) {
    return [&misfits](int a, int b) { return std::pair(misfits[a], a) < std::pair(misfits[b], b); };
  }

  /// The positions of the best cells in no order, and the misfits of all.
  std::pair<std::vector<int>, std::vector<float>> best_of(const Cells& level, int count,
                                                          Workers& workers) const {
    constexpr int kCellsATask = 2048;
    std::vector<float> misfits(level.size());
    workers.for_ranges(size_of(level), kCellsATask,
                       [&](int begin, int end) { measure(level, begin, end, misfits.data()); });
    std::vector<int> order(level.size());
    std::iota(order.begin(), order.end(), 0);
    count = std::min(count, size_of(order));
    std::nth_element(order.begin(), order.begin() + count, order.end(), by(misfits));
    order.resize(count);
    return {std::move(order), std::move(misfits)};
  }
};

}  // namespace pcl_ia
