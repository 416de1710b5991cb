#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/starts/pair_features.h>

namespace pcl_ia {

/// Hough voting with point-pair features, after Drost et al. (2010), for normals of unknown sign.
/// The moving cloud's pairs are indexed once. A reference surfel of the fixed cloud then pairs with
/// its neighbours, and each like pair votes for its own first surfel and a turn about the normal.
class PairVoting {
 public:
  /// Pairs begin at no more moving surfels than this.
  static constexpr int kMostFirsts = 1 << (16 - kBearingBits);

  using Filter = std::function<bool(const Pose& pose)>;

  enum class Voters { all_pairs, short_pairs };

  /// Indexes the pairs from the first `firsts` surfels that are up to `reach` spacings long. The
  /// surfels must outlive this.
  PairVoting(const Surfels& moving, int firsts, double spacing, int reach,
             const ModelTraits& traits, Workers& workers);

  /// The `count` best-supported poses that take some moving surfel, enlarged by `scale`, onto
  /// `reference`, one of the surfels of `fixed`. If there is a filter, only poses that it passes
  /// compete.
  std::vector<Pose> vote(const PairFeatures& fixed, const Surfel& reference, double scale,
                         Voters voters, int count, const Filter& filter = {}) const;

 private:
  /// A moving surfel and a turn about its normal, in kTurns of a full one, for a side of the
  /// reference.
  struct Peak {
    int votes;
    int surfel;
    double turn;
    const Matrix3* frame;
  };

  Peak peak_at(const std::uint16_t* votes, int surfel, const Matrix3& frame) const;
  /// Nothing if the model cannot turn like that.
  std::optional<Pose> pose_of(const Peak& peak, const Vector3& origin, double scale) const;

  const Surfels& moving_;
  int firsts_;
  double spacing_;
  int reach_;
  ModelTraits traits_;
  std::vector<int> bucket_begin_;
  /// A moving surfel, and below it its partner's bearing.
  Buffer<std::uint16_t> entries_;
};

}  // namespace pcl_ia
