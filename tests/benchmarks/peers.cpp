#include "peers.h"

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <pcl/common/io.h>
#include <pcl/features/fpfh_omp.h>
#include <pcl/features/normal_3d_omp.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/ia_fpcs.h>
#include <pcl/registration/sample_consensus_prerejective.h>

#include <chrono>
#include <thread>

namespace pcl_ia::benchmarks {
namespace {

using Oriented = pcl::PointNormal;
using OrientedCloud = pcl::PointCloud<Oriented>;
using Descriptors = pcl::PointCloud<pcl::FPFHSignature33>;

/// A chain of PCL registrations, each starting where the last ended.
class Chain {
 public:
  /// A voxel of 0 keeps all points.
  Chain(const simulation::Case& pair, const Eigen::Matrix4d& guess, double voxel)
      : source_(prepared(pair.source, voxel)),
        target_(prepared(pair.target, voxel)),
        pose_(guess.cast<float>()) {}

  void point_to_plane(double gate) {
    pcl::IterativeClosestPointWithNormals<Oriented, Oriented> icp;
    icp.setMaxCorrespondenceDistance(gate);
    icp.setMaximumIterations(30);
    icp.setTransformationEpsilon(1e-10);
    run(icp);
  }

  void generalised(double gate) {
    pcl::GeneralizedIterativeClosestPoint<Oriented, Oriented> gicp;
    gicp.setMaxCorrespondenceDistance(gate);
    gicp.setMaximumIterations(50);
    run(gicp);
  }

  void prerejective(double voxel) {
    pcl::SampleConsensusPrerejective<Oriented, Oriented, pcl::FPFHSignature33> ransac;
    ransac.setSourceFeatures(described(source_, voxel));
    ransac.setTargetFeatures(described(target_, voxel));
    ransac.setMaximumIterations(50000);
    ransac.setCorrespondenceRandomness(3);
    ransac.setSimilarityThreshold(0.9F);
    ransac.setInlierFraction(0.25F);
    ransac.setMaxCorrespondenceDistance(1.5 * voxel);
    run(ransac);
  }

  void four_points(double voxel) {
    pcl::registration::FPCSInitialAlignment<Oriented, Oriented> fpcs;
    fpcs.setNumberOfThreads(static_cast<int>(std::thread::hardware_concurrency()));
    fpcs.setApproxOverlap(0.6F);
    fpcs.setDelta(static_cast<float>(voxel), false);
    fpcs.setNumberOfSamples(300);
    fpcs.setMaxComputationTime(3);
    run(fpcs);
  }

  comparison::Answer answer() const {
    return {pose_.cast<double>(), converged_,
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count()};
  }

 private:
  static OrientedCloud::Ptr prepared(const simulation::Cloud& points, double voxel) {
    auto cloud = pcl::make_shared<OrientedCloud>();
    pcl::copyPointCloud(*comparison::to_pcl(points), *cloud);
    if (voxel > 0) {
      pcl::VoxelGrid<Oriented> grid;
      grid.setLeafSize(Eigen::Vector4f::Constant(static_cast<float>(voxel)));
      grid.setInputCloud(cloud);
      cloud = pcl::make_shared<OrientedCloud>();
      grid.filter(*cloud);
    }
    const Eigen::Vector3f centre = points.rowwise().mean().cast<float>();
    pcl::NormalEstimationOMP<Oriented, Oriented> normals;
    normals.setViewPoint(centre.x(), centre.y(), centre.z());
    normals.setKSearch(20);
    normals.setInputCloud(cloud);
    normals.compute(*cloud);
    return cloud;
  }

  static Descriptors::Ptr described(const OrientedCloud::Ptr& cloud, double voxel) {
    pcl::FPFHEstimationOMP<Oriented, Oriented, pcl::FPFHSignature33> fpfh;
    fpfh.setRadiusSearch(5 * voxel);
    fpfh.setInputCloud(cloud);
    fpfh.setInputNormals(cloud);
    auto descriptors = pcl::make_shared<Descriptors>();
    fpfh.compute(*descriptors);
    return descriptors;
  }

  void run(pcl::Registration<Oriented, Oriented>& registration) {
    OrientedCloud aligned;
    registration.setInputSource(source_);
    registration.setInputTarget(target_);
    registration.align(aligned, pose_);
    pose_ = registration.getFinalTransformation();
    converged_ = converged_ && registration.hasConverged();
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  OrientedCloud::Ptr source_;
  OrientedCloud::Ptr target_;
  Eigen::Matrix4f pose_;
  bool converged_ = true;
};

}  // namespace

comparison::Answer run_class(const simulation::Case& pair, const Options& options,
                             const std::vector<double>& shares) {
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> registration;
  registration.setOptions(options);
  registration.setInputSource(comparison::to_pcl(pair.source));
  pcl::PointCloud<pcl::PointXYZ> aligned;
  std::chrono::steady_clock::time_point start;
  for (const double share : shares) {
    const auto size = static_cast<Eigen::Index>(share * static_cast<double>(pair.target.cols()));
    registration.setInputTarget(comparison::to_pcl(pair.target.leftCols(size)));
    start = std::chrono::steady_clock::now();
    registration.align(aligned, options.guess.cast<float>());
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return {registration.getFinalTransformation().cast<double>(), registration.hasConverged(),
          taken.count()};
}

comparison::Answer run_peer(const std::string& name, const simulation::Case& pair,
                            const Eigen::Matrix4d& guess, double voxel) {
  pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS);
  if (name == "icp") return comparison::run_icp(pair.source, pair.target, guess);
  if (name == "gated-icp")
    return comparison::run_icp(pair.source, pair.target, guess, 3 * pair.tolerance);
  Chain chain(pair, guess, name == "plane-icp" ? 0 : voxel);
  if (name == "gicp") {
    chain.generalised(10 * voxel);
    return chain.answer();
  }
  if (name == "prerejective") chain.prerejective(voxel);
  if (name == "fpcs") chain.four_points(voxel);
  chain.point_to_plane(name == "plane-icp" ? voxel / 2 : voxel);
  return chain.answer();
}

}  // namespace pcl_ia::benchmarks
