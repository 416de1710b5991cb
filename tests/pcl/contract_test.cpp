// The same scenarios on pcl::IterativeClosestPoint and on pcl::InnerApproximationRPM.

#include "pcl/fixtures.h"

#include <pcl/registration/correspondence_rejection_trimmed.h>
#include <pcl/registration/elch.h>
#include <pcl/registration/incremental_registration.h>
#include <pcl/registration/meta_registration.h>

// What PCL_NO_PRECOMPILE would add, for the one type that needs it.
#include <pcl/impl/pcl_base.hpp>
#include <pcl/kdtree/impl/kdtree_flann.hpp>
#include <pcl/search/impl/kdtree.hpp>
#include <pcl/search/impl/search.hpp>

struct EIGEN_ALIGN16 LidarPoint {
  double time;
  PCL_ADD_POINT4D
  float intensity;
};
// NOLINTNEXTLINE
POINT_CLOUD_REGISTER_POINT_STRUCT(LidarPoint, (float, x, x)(float, y, y)(float, z, z)(
                                                  float, intensity, intensity)(double, time, time))

/// PCL's default would search on the first three floats of the struct.
template <>
class pcl::DefaultPointRepresentation<LidarPoint> : public pcl::PointRepresentation<LidarPoint> {
 public:
  DefaultPointRepresentation() { nr_dimensions_ = 3; }
  void copyToFloatArray(const LidarPoint& point, float* out) const override {
    std::copy_n(&point.x, 3, out);
  }
};

namespace pcl_ia::test {
namespace {

template <typename Method>
class Contract : public ::testing::Test {
 protected:
  using Source = typename Method::PointCloudSource::PointType;
  using Target = typename Method::PointCloudTarget::PointType;
  using Scalar = typename Method::Matrix4::Scalar;

  Contract() {
    base.setInputSource(source);
    base.setInputTarget(cloud_from<Target>(pair.target));
    base.setMaximumIterations(50);
  }

  simulation::Case pair = near_copy();
  typename pcl::PointCloud<Source>::Ptr source = cloud_from<Source>(pair.source);
  Method method;
  std::conditional_t<detail::kIcpCompiles<Source, Target, Scalar>,
                     pcl::IterativeClosestPoint<Source, Target, Scalar>, Method>& base = method;
  pcl::PointCloud<Source> output;
};

template <typename Source, typename Target = Source, typename Scalar = float>
using Icp = pcl::IterativeClosestPoint<Source, Target, Scalar>;
template <typename Source, typename Target = Source, typename Scalar = float>
using Rpm = pcl::InnerApproximationRPM<Source, Target, Scalar>;
using pcl::PointNormal;
using pcl::PointXYZ;
using pcl::PointXYZI;
using pcl::PointXYZRGB;

// PCL 1.13.0's ICP does not compile for mixed types.
using Methods =
    ::testing::Types<Icp<PointXYZ>, Rpm<PointXYZ>, Icp<PointXYZI>, Rpm<PointXYZI>, Icp<PointXYZRGB>,
                     Rpm<PointXYZRGB>, Icp<PointNormal, PointNormal, double>,
                     Rpm<PointNormal, PointNormal, double>, Icp<LidarPoint>, Rpm<LidarPoint>,
                     Rpm<PointXYZI, PointNormal>>;
TYPED_TEST_SUITE(Contract, Methods);

TYPED_TEST(Contract, AlignsAndFillsTheOutput) {
  using Point = typename TestFixture::Source;
  this->source->header.frame_id = "scanner";
  this->base.align(this->output);
  EXPECT_TRUE(this->base.hasConverged());
  EXPECT_LT(error_of(this->base, this->pair), this->pair.tolerance);
  EXPECT_EQ(this->output.header.frame_id, "scanner");
  ASSERT_EQ(this->output.size(), this->source->size());
  const Point& before = (*this->source)[77];
  const Point& after = this->output[77];
  EXPECT_LT((after.getVector3fMap().template cast<double>() - this->pair.target.col(77)).norm(),
            1e-5);
  if constexpr (pcl::traits::has_intensity_v<Point>) {
    EXPECT_EQ(after.intensity, before.intensity);
  } else if constexpr (pcl::traits::has_color_v<Point>) {
    EXPECT_EQ(after.rgba, before.rgba);
  } else if constexpr (pcl::traits::has_normal_v<Point>) {
    const Eigen::Vector3f turned =
        this->pair.truth.linear().template cast<float>() * before.getNormalVector3fMap();
    EXPECT_LT((after.getNormalVector3fMap() - turned).norm(), 1e-4);
  }
}

TYPED_TEST(Contract, ReportsItsState) {
  this->base.align(this->output);
  EXPECT_GT(this->base.nr_iterations_, 0);
  EXPECT_TRUE(this->base.getLastIncrementalTransformation().isIdentity(1e-2));
  EXPECT_NE(this->base.getConvergeCriteria()->getConvergenceState(), 0);
  ASSERT_EQ(this->base.correspondences_->size(), this->source->size());
  for (const pcl::Correspondence& match : *this->base.correspondences_)
    ASSERT_EQ(match.index_query, match.index_match);
  EXPECT_LT(this->base.getFitnessScore(), 1e-10);
  EXPECT_LT(this->method.getFitnessScore(1e-6), 1e-10);
}

TYPED_TEST(Contract, IncludesTheGuessInTheAnswer) {
  simulation::Random random(2);
  const Eigen::Affine3d near = this->pair.truth;
  this->pair.displace(random);
  this->base.setInputSource(cloud_from<typename TestFixture::Source>(this->pair.source));
  this->base.align(
      this->output,
      (near.inverse() * this->pair.truth).matrix().template cast<typename TestFixture::Scalar>());
  EXPECT_LT(error_of(this->base, this->pair), this->pair.tolerance);
}

TYPED_TEST(Contract, AlignsInPlace) {
  this->base.align(*this->source);
  EXPECT_LT(((*this->source)[5].getVector3fMap().template cast<double>() - this->pair.target.col(5))
                .norm(),
            1e-5);
}

TYPED_TEST(Contract, ObeysTheIterationLimitAndEpsilons) {
  this->base.setMaximumIterations(1);
  this->base.align(this->output);
  EXPECT_EQ(this->base.nr_iterations_, 1);
  EXPECT_TRUE(this->base.hasConverged());
  this->base.setMaximumIterations(50);
  this->base.setTransformationEpsilon(0.5);
  // Later ICPs no longer take the rotation's threshold from that.
  if (PCL_VERSION_COMPARE(>=, 1, 14, 0) &&
      std::is_same_v<TypeParam, Icp<typename TestFixture::Source, typename TestFixture::Target,
                                    typename TestFixture::Scalar>>)
    this->base.setTransformationRotationEpsilon(0.5);
  this->base.align(this->output);
  EXPECT_EQ(this->base.nr_iterations_, 1);
}

TYPED_TEST(Contract, AppliesRejectorsAndReciprocalMatching) {
  auto trimmer = pcl::make_shared<pcl::registration::CorrespondenceRejectorTrimmed>();
  trimmer->setOverlapRatio(0.9F);
  this->base.addCorrespondenceRejector(trimmer);
  this->base.setUseReciprocalCorrespondences(true);
  this->base.align(this->output);
  EXPECT_LT(error_of(this->base, this->pair), this->pair.tolerance);
  EXPECT_NEAR(this->base.correspondences_->size(), 0.9 * this->source->size(), 2);
  trimmer->setOverlapRatio(0);
  this->base.align(this->output);
  EXPECT_FALSE(this->base.hasConverged());
}

TYPED_TEST(Contract, CallsTheVisualizerWithValidIndices) {
  int calls = 0;
  std::function<typename TypeParam::UpdateVisualizerCallbackSignature> callback =
      [&](const auto& moved, const pcl::Indices& sources, const auto& target,
          const pcl::Indices& targets) {
        ++calls;
        ASSERT_EQ(sources.size(), targets.size());
        for (std::size_t k = 0; k < sources.size(); ++k) {
          ASSERT_LT((moved.at(sources[k]).getVector3fMap() - target.at(targets[k]).getVector3fMap())
                        .norm(),
                    0.02);
        }
      };
  this->base.registerVisualizationCallback(callback);
  this->base.align(this->output);
  EXPECT_EQ(calls, 1 + this->base.nr_iterations_);
}

/// PCL's own users of a registration, on frames that drift away from the first.
template <typename Method>
class Consumers : public ::testing::Test {
 protected:
  Consumers() { method->setMaximumIterations(50); }

  pcl::PointCloud<PointXYZ>::Ptr frame(int k) const {
    return cloud_from<PointXYZ>(nudge(0.05 * k).inverse() * pair.target);
  }

  template <typename Chain>
  void expect_chain_follows(Chain chain) {
    chain.setRegistration(method);
    for (int k = 0; k < 4; ++k) EXPECT_TRUE(chain.registerCloud(frame(k)));
    EXPECT_LT((chain.getAbsoluteTransform().template cast<double>() - nudge(0.15).matrix()).norm(),
              1e-3);
  }

  simulation::Case pair = near_copy();
  typename Method::Ptr method = pcl::make_shared<Method>();
};

using PlainMethods = ::testing::Types<Icp<PointXYZ>, Rpm<PointXYZ>>;
TYPED_TEST_SUITE(Consumers, PlainMethods);

TYPED_TEST(Consumers, IncrementalRegistration) {
  this->expect_chain_follows(pcl::registration::IncrementalRegistration<PointXYZ>());
}

TYPED_TEST(Consumers, MetaRegistration) {
  this->expect_chain_follows(pcl::registration::MetaRegistration<PointXYZ>());
}

TYPED_TEST(Consumers, Elch) {
  pcl::registration::ELCH<PointXYZ> elch;
  elch.setReg(this->method);
  for (const int drift : {0, 0, 1, 2, 2}) elch.addPointCloud(this->frame(drift));
  elch.setLoopStart(0);
  elch.setLoopEnd(4);
  elch.compute();
  EXPECT_LT((elch.getLoopTransform().cast<double>() - nudge(0.1).matrix()).norm(), 1e-3);
}

}  // namespace
}  // namespace pcl_ia::test
