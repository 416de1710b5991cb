#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// Pairs as columns of coordinates, so that a pass over them is vectorised.
struct PairColumns {
  Eigen::ArrayX3f part;
  Eigen::ArrayX3f whole;
  /// Pairs that share a point share one unit, or a pose could collapse onto it.
  Eigen::ArrayXf weight;

  int size() const { return size_of(weight); }

  PairColumns at(const std::vector<int>& rows) const {
    return {part(rows, Eigen::indexing::all), whole(rows, Eigen::indexing::all), weight(rows)};
  }

  /// The pairs within `tolerance` under a pose, counted softly.
  double support_of(const Pose& pose, double tolerance) const {
    const Eigen::Matrix3f linear = pose.linear.cast<float>();
    const auto apart = [&](int axis) {
      return (linear(axis, 0) * part.col(0) + linear(axis, 1) * part.col(1) +
              linear(axis, 2) * part.col(2) + static_cast<float>(pose.shift[axis]) -
              whole.col(axis))
          .square();
    };
    const auto per_square = static_cast<float>(1 / square(tolerance));
    return (weight * (1 - per_square * (apart(0) + apart(1) + apart(2))).max(0)).sum();
  }
};

PairColumns columns_of(const std::vector<GivenPair>& pairs) {
  std::vector<int> of_part(pairs.size());
  std::vector<int> of_whole(pairs.size());
  for (const GivenPair& pair : pairs) {
    ++of_part[pair.part_place];
    ++of_whole[pair.whole_place];
  }
  const int size = size_of(pairs);
  PairColumns columns{Eigen::ArrayX3f(size, 3), Eigen::ArrayX3f(size, 3), Eigen::ArrayXf(size)};
  const std::vector<int> order = shuffled_indices(size);
  for (int k = 0; k < size; ++k) {
    const GivenPair& pair = pairs[order[k]];
    columns.part.row(k) = pair.part.cast<float>();
    columns.whole.row(k) = pair.whole.cast<float>();
    columns.weight[k] =
        1 / static_cast<float>(std::max(of_part[pair.part_place], of_whole[pair.whole_place]));
  }
  return columns;
}

Eigen::ArrayXf distances_from(const Eigen::ArrayX3f& points,
                              const Eigen::Array<float, 1, 3>& from) {
  return ((points.col(0) - from[0]).square() + (points.col(1) - from[1]).square() +
          (points.col(2) - from[2]).square())
      .sqrt();
}

std::vector<int> rows_below(const Eigen::ArrayXf& values, double limit) {
  std::vector<int> rows;
  for (int k = 0; k < size_of(values); ++k) {
    if (values[k] < limit) rows.push_back(k);
  }
  return rows;
}

struct PairTrial {
  Pose pose;
  double support = 0;
};

/// Tries an anchor pair with partners. Unless the model distorts, right pairs keep their distances
/// from both, which leaves few to draw the rest of a trial from, and to test it on.
class AnchorTrials {
 public:
  AnchorTrials(const MotionModel& model, const PairColumns& pairs, double tolerance)
      : model_(model), pairs_(pairs), tolerance_(tolerance) {}

  void try_anchor(std::uint64_t key, PairTrial& best) const {
    constexpr int kPartners = 32;
    const auto anchor = static_cast<int>(scramble(key) % pairs_.size());
    Eigen::ArrayXf in_part = distances_from(pairs_.part, pairs_.part.row(anchor));
    Eigen::ArrayXf in_whole = distances_from(pairs_.whole, pairs_.whole.row(anchor));
    PairColumns kept;
    if (!model_.traits().scales) {
      const std::vector<int> rows = rows_below((in_part - in_whole).abs(), tolerance_);
      kept = pairs_.at(rows);
      in_part = Eigen::ArrayXf(in_part(rows));
      in_whole = Eigen::ArrayXf(in_whole(rows));
    }
    const PairColumns& near = model_.traits().scales ? pairs_ : kept;
    for (int k = 0; k < std::min(kPartners, near.size()); ++k) {
      const auto partner = static_cast<int>((scramble(~key) % near.size() + k) % near.size());
      if (!(in_part[partner] > 0 && in_whole[partner] > 0)) continue;
      Moments base;
      add(pairs_, anchor, base);
      add(near, partner, base);
      if (model_.traits().distorts) {
        complete(base, near, scramble(key) + k, best);
        continue;
      }
      const float scale = model_.traits().scales ? in_whole[partner] / in_part[partner] : 1;
      const Eigen::ArrayXf misfit =
          (scale * in_part - in_whole)
              .abs()
              .max((scale * distances_from(near.part, near.part.row(partner)) -
                    distances_from(near.whole, near.whole.row(partner)))
                       .abs());
      const std::vector<int> rows = rows_below(misfit, tolerance_);
      if (size_of(rows) > best.support) complete(base, near.at(rows), scramble(key) + k, best);
    }
  }

 private:
  static void add(const PairColumns& pairs, int row, Moments& moments) {
    moments.add(pairs.part.row(row).cast<double>(), pairs.whole.row(row).cast<double>());
  }

  void complete(const Moments& base, const PairColumns& rest, std::uint64_t key,
                PairTrial& best) const {
    constexpr int kDraws = 4;
    const int missing = model_.traits().minimal_matches - 2;
    key = scramble(key);
    for (int draw = 0; draw < (missing > 0 ? kDraws : 1); ++draw) {
      Moments moments = base;
      for (int k = 0; k < missing; ++k)
        add(rest, static_cast<int>(scramble(key++) % rest.size()), moments);
      const Pose pose = model_.fit(moments);
      const double support = pose.is_degenerate() ? 0 : rest.support_of(pose, tolerance_);
      if (support > best.support) best = {pose, support};
    }
  }

  const MotionModel& model_;
  const PairColumns& pairs_;
  double tolerance_;
};

double radius_of(const Eigen::ArrayX3f& points) {
  return std::sqrt((points.rowwise() - points.colwise().mean()).square().sum() /
                   static_cast<double>(points.rows()));
}

}  // namespace

void search_given_pairs(Searcher& searcher) {
  constexpr int kTasks = 8;
  constexpr int kAnchorsATask = 8;
  constexpr int kDescents = 3;
  // A round looks at a share of a long list, and later rounds at more, for rarer inliers.
  constexpr int kFirstShare = 1000;
  constexpr int kRoundsToDouble = 16;
  constexpr int kMostDoublings = 4;
  // In radii. How far off a right pair may be is unknown, so the rounds take these in turn.
  constexpr std::array kTolerances{0.04, 0.12, 0.012};
  const Scene& scene = searcher.scene();
  const PairColumns all = columns_of(searcher.reading().pairs()->pairs());
  const double radius = scene.model().traits().scales
                            ? radius_of(all.whole)
                            : std::min(radius_of(all.part), radius_of(all.whole));
  searcher.pool().coverage().has_rivals = true;
  for (int round = 0, next = 0; round < searcher.plan().pair_rounds; ++round) {
    const int doublings =
        scene.model().traits().distorts ? 0 : std::min(round / kRoundsToDouble, kMostDoublings);
    std::vector<int> rows(std::min(all.size(), kFirstShare << doublings));
    for (int& row : rows) row = next = (next + 1) % all.size();
    const PairColumns share = all.at(rows);
    const AnchorTrials trials(scene.trial_model(), share,
                              radius * kTolerances[round % kTolerances.size()]);
    std::array<PairTrial, kTasks> best;
    searcher.run().workers().for_each(kTasks, [&](int task) {
      for (int k = 0; k < kAnchorsATask; ++k)
        trials.try_anchor((round * kTasks + task) * kAnchorsATask + k, best[task]);
    });
    std::stable_sort(best.begin(), best.end(),
                     [](const PairTrial& a, const PairTrial& b) { return a.support > b.support; });
    std::vector<Start> starts;
    for (int k = 0; k < kDescents && best[k].support > 0; ++k)
      starts.push_back({best[k].pose, Descent::points});
    searcher.descend_from(starts);
    if (!searcher.goes_on()) return;
  }
}

}  // namespace pcl_ia
