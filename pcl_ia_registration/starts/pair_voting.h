#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/starts/pair_features.h>
#include <pcl_ia_registration/support/workers.h>

namespace pcl_ia {

/// Hough voting with point-pair features, after Drost et al. (2010), for normals of unknown sign.
/// The moving cloud's pairs are indexed once. A reference surfel of the fixed cloud then pairs with
/// its neighbours, and each like pair votes for its own first surfel and a turn about the normal.
class PairVoting {
 public:
  /// Indexes pairs up to `reach` spacings long. The surfels must outlive this.
  PairVoting(const Surfels& moving, const Surfels& fixed, double spacing, int reach,
             const ModelTraits& traits, Workers& workers);

  /// The `count` best-supported poses that take some moving surfel, enlarged by `scale`, onto the
  /// fixed surfel `reference`.
  std::vector<Pose> vote(int reference, double scale, int count) const;

 private:
  struct Peak {
    float votes;
    Pose pose;
  };

  /// The votes for each moving surfel and turn.
  Eigen::ArrayXXf tally(const Vector3& origin, const Matrix3& frame, double scale) const;
  void add_peaks(const Eigen::ArrayXXf& votes, const Vector3& origin, const Matrix3& frame,
                 double scale, int count, std::vector<Peak>& peaks) const;

  const Surfels& moving_;
  const Surfels& fixed_;
  PairFeatures fixed_features_;
  double spacing_;
  int reach_;
  ModelTraits traits_;
  /// The tally has 2^turn_bits_ turns. A curve has only two: left and right.
  unsigned turn_bits_;
  std::vector<int> bucket_begin_;
  /// A moving surfel in the high bits and its partner's bearing in the low byte.
  std::vector<std::uint32_t> entries_;
};

}  // namespace pcl_ia
