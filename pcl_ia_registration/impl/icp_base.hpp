#pragma once

#include <pcl/common/io.h>
#include <pcl/registration/icp.h>

#include <type_traits>

namespace pcl_ia::detail {

/// In PCL 1.13.0 neither IterativeClosestPoint nor Registration::align() compiles for two different
/// point types. This stands in for ICP there, with what InnerApproximationRPM takes from it.
template <typename PointSource, typename PointTarget, typename Scalar>
class MixedIcp : public pcl::Registration<PointSource, PointTarget, Scalar> {
  using Base = pcl::Registration<PointSource, PointTarget, Scalar>;
  using StandardCriteria = pcl::registration::DefaultConvergenceCriteria<Scalar>;

 public:
  using Base::correspondences_;
  using Base::nr_iterations_;

  typename StandardCriteria::Ptr getConvergeCriteria() { return convergence_criteria_; }
  void setUseReciprocalCorrespondences(bool use) { use_reciprocal_correspondence_ = use; }
  bool getUseReciprocalCorrespondences() const { return use_reciprocal_correspondence_; }

 protected:
  /// Precondition: both clouds are set.
  void align(typename Base::PointCloudSource& output, const typename Base::Matrix4& guess) {
    if (!this->force_no_recompute_) this->tree_->setInputCloud(this->target_);
    pcl::PCLBase<PointSource>::initCompute();
    pcl::copyPointCloud(*this->input_, *this->indices_, output);
    this->computeTransformation(output, guess);
  }

  typename StandardCriteria::Ptr convergence_criteria_ =
      pcl::make_shared<StandardCriteria>(nr_iterations_, this->transformation_, *correspondences_);
  bool use_reciprocal_correspondence_ = false;
};

template <typename PointSource, typename PointTarget, typename Scalar>
constexpr bool kIcpCompiles =
    std::is_same_v<typename pcl::registration::CorrespondenceEstimationBase<
                       PointSource, PointTarget, Scalar>::KdTreeReciprocalPtr,
                   typename pcl::search::KdTree<PointSource>::Ptr>;

template <typename PointSource, typename PointTarget, typename Scalar>
using IcpBase = std::conditional_t<kIcpCompiles<PointSource, PointTarget, Scalar>,
                                   pcl::IterativeClosestPoint<PointSource, PointTarget, Scalar>,
                                   MixedIcp<PointSource, PointTarget, Scalar>>;

}  // namespace pcl_ia::detail
