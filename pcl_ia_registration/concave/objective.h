#pragma once

#include <pcl_ia_registration/support/geometry.h>

#include <numeric>
#include <optional>

namespace pcl_ia {

/// Every feature of a match is linear in this vector of its target point.
using Lifted = Eigen::Matrix<double, 5, 1>;
using FeatureRows = Eigen::Matrix<double, Eigen::Dynamic, 5>;
constexpr int kLiftedOne = 3;
constexpr int kLiftedSquare = 4;

inline Lifted lift(const Vector3& y) {
  return (Lifted() << y, 1, y.squaredNorm()).finished();
}

/// For each source point, the target points that it may be matched with.
using Network = std::vector<std::vector<int>>;

/// The RPM energy with the transformation eliminated: a concave function of the sum of the
/// matches' features.
class Objective {
 public:
  virtual ~Objective() = default;

  const Points& source() const { return source_; }
  const Points& target() const { return target_; }
  /// The paper's n_p.
  int matches() const { return matches_; }

  /// Allows only these matches, in place of all. Precondition: n_p of them are one to one.
  void restrict_to(Network network) { network_ = std::move(network); }
  /// Empty if all matches are allowed.
  const Network& network() const { return network_; }
  const std::vector<int>& targets_of(int i) const {
    return network_.empty() ? all_targets_ : network_[i];
  }
  /// How many matches are allowed.
  double arcs() const {
    double count = 0;
    for (int i = 0; i < size_of(source_); ++i) count += size_of(targets_of(i));
    return count;
  }

  /// The features of match (i, j) are feature_rows(i) * lift(target()[j]).
  virtual FeatureRows feature_rows(int i) const = 0;

  /// Hugely negative, or -∞, where the least-squares problem is unbounded.
  virtual double energy(const Eigen::VectorXd& sums) const = 0;

  /// The largest t with energy(from + t direction) ≥ gamma, where a closed form gives it.
  virtual std::optional<double> exact_extension(const Eigen::VectorXd& /*from*/,
                                                const Eigen::VectorXd& /*direction*/,
                                                double /*gamma*/) const {
    return std::nullopt;
  }

  /// The source under the transformation that fits `matching` best.
  virtual Points moved(const Matching& matching) const = 0;

  /// Summed from the residuals, so that it keeps its precision near zero.
  double energy_of(const Matching& matching) const {
    const Points points = moved(matching);
    double sum = 0;
    for (const Pair& pair : matching)
      sum += (points[pair.source] - target_[pair.target]).squaredNorm();
    return sum;
  }

 protected:
  Objective(Points source, Points target, int matches)
      : source_(std::move(source)),
        target_(std::move(target)),
        matches_(matches),
        all_targets_(target_.size()) {
    std::iota(all_targets_.begin(), all_targets_.end(), 0);
  }

 private:
  Points source_;
  Points target_;
  int matches_;
  std::vector<int> all_targets_;
  Network network_;
};

/// A matching with its energy.
struct Minimum {
  Matching matching;
  double energy = kInfinity;
};

}  // namespace pcl_ia
