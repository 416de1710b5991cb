#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/result.h>

#include <Eigen/Core>

#include <memory>

namespace pcl_ia {

namespace detail {

inline PointView view_of_matrix(const Eigen::Ref<const Eigen::Matrix3Xd>& points) {
  return {nullptr, points.data(), static_cast<std::size_t>(points.cols()),
          static_cast<std::size_t>(points.outerStride())};
}

inline PointView view_of_matrix(const Eigen::Ref<const Eigen::Matrix3Xf>& points) {
  return {points.data(), nullptr, static_cast<std::size_t>(points.cols()),
          static_cast<std::size_t>(points.outerStride())};
}

}  // namespace detail

/// For Options::source_colours and target_colours: one point a column, with 1 or 3 rows. The matrix
/// must outlive the view.
template <int Rows>
ColourView colours_of(const Eigen::Matrix<float, Rows, Eigen::Dynamic>& colours) {
  return {colours.data(), static_cast<std::size_t>(colours.cols()),
          static_cast<std::size_t>(colours.rows())};
}
template <int Rows>
ColourView colours_of(Eigen::Matrix<float, Rows, Eigen::Dynamic>&& colours) = delete;
/// PCL's spelling.
template <typename Matrix>
ColorView colors_of(Matrix&& colors) {
  return colours_of(std::forward<Matrix>(colors));
}

/// Finds the transformation that takes `source` onto `target`, from any starting pose. Points that
/// are not finite are skipped. It never throws: bad input ends with StopReason::invalid_input.
PCL_IA_EXPORT Result align(const PointView& source, const PointView& target,
                           const Options& options = {});

/// The same for matrices with one point a column.
inline Result align(const Eigen::Ref<const Eigen::Matrix3Xd>& source,
                    const Eigen::Ref<const Eigen::Matrix3Xd>& target, const Options& options = {}) {
  return align(detail::view_of_matrix(source), detail::view_of_matrix(target), options);
}

inline Result align(const Eigen::Ref<const Eigen::Matrix3Xf>& source,
                    const Eigen::Ref<const Eigen::Matrix3Xf>& target, const Options& options = {}) {
  return align(detail::view_of_matrix(source), detail::view_of_matrix(target), options);
}

class PreparedCloud;

/// The same for prepared clouds.
PCL_IA_EXPORT Result align(const PreparedCloud& source, const PreparedCloud& target,
                           const Options& options = {});

/// A cloud to be aligned more than once, such as a map. It keeps the search structures, samples
/// and normals that each alignment builds, so later ones are quicker; their answers are the same
/// as with a fresh cloud. Copies share all of it, and any number of threads may use it at once.
///
/// Making one never throws. Whatever is wrong with the points, align() reports.
class PreparedCloud {
 public:
  /// These three copy the points.
  PCL_IA_EXPORT explicit PreparedCloud(const PointView& points);
  explicit PreparedCloud(const Eigen::Ref<const Eigen::Matrix3Xd>& points)
      : PreparedCloud(detail::view_of_matrix(points)) {}
  explicit PreparedCloud(const Eigen::Ref<const Eigen::Matrix3Xf>& points)
      : PreparedCloud(detail::view_of_matrix(points)) {}

  /// Makes no copy, but holds on to `owner`. The points must stay as they are while it lives.
  PCL_IA_EXPORT PreparedCloud(const PointView& points, std::shared_ptr<const void> owner);

  /// The same as a cloud that is made from these points.
  PCL_IA_EXPORT PreparedCloud updated(const PointView& points) const;
  PreparedCloud updated(const Eigen::Ref<const Eigen::Matrix3Xd>& points) const {
    return updated(detail::view_of_matrix(points));
  }
  PreparedCloud updated(const Eigen::Ref<const Eigen::Matrix3Xf>& points) const {
    return updated(detail::view_of_matrix(points));
  }
  /// Makes no copy.
  PCL_IA_EXPORT PreparedCloud updated(const PointView& points,
                                      std::shared_ptr<const void> owner) const;

 private:
  struct State;
  friend Result align(const PreparedCloud& source, const PreparedCloud& target,
                      const Options& options);

  std::shared_ptr<const State> state_;
};

/// Aligns a scan that is used once against a prepared target.
inline Result align(const PointView& source, const PreparedCloud& target,
                    const Options& options = {}) {
  return align(PreparedCloud(source, nullptr), target, options);
}

inline Result align(const Eigen::Ref<const Eigen::Matrix3Xd>& source, const PreparedCloud& target,
                    const Options& options = {}) {
  return align(detail::view_of_matrix(source), target, options);
}

inline Result align(const Eigen::Ref<const Eigen::Matrix3Xf>& source, const PreparedCloud& target,
                    const Options& options = {}) {
  return align(detail::view_of_matrix(source), target, options);
}

/// Aligns a scan to a mesh's triangles. The scan is a view, a matrix or a prepared cloud.
template <typename Scan>
Result align(const Scan& source, const Mesh& target, Options options = {}) {
  options.target_mesh = target;
  options.target_sensor.normals = target.sample().normals();
  return align(PreparedCloud(source), PreparedCloud(target.sample().points(), nullptr), options);
}

/// Aligns a mesh to a scan.
template <typename Scan>
Result align(const Mesh& source, const Scan& target, Options options = {}) {
  options.source_mesh = source;
  options.source_sensor.normals = source.sample().normals();
  return align(PreparedCloud(source.sample().points(), nullptr), PreparedCloud(target), options);
}

inline Result align(const Mesh& source, const Mesh& target, Options options = {}) {
  options.source_mesh = source;
  options.source_sensor.normals = source.sample().normals();
  return align(source.sample().points(), target, std::move(options));
}

/// Scores a pose without moving it, for any two clouds that align() takes. The result's figures are
/// those of exactly this pose. It is converged only if the pose is in the right place, and within
/// the noise of our own fit.
template <typename Source, typename Target>
Result evaluate(const Source& source, const Target& target, const Transform& pose,
                Options options = {}) {
  options.guess = pose;
  options.evaluate = true;
  return align(source, target, options);
}

/// How other libraries state the uncertainty of a pose.
enum class Convention {
  g2o,     ///< The information of an EdgeSE3 from the target's vertex to the source's.
  gtsam,   ///< That of a BetweenFactor<Pose3> from the target's key to the source's.
  open3d,  ///< That of a PoseGraphEdge from the source's node to the target's.
  ros,     ///< The covariance of a PoseWithCovariance in the target's frame.
};

/// Result::information in a convention, for the pose that it came with. In a covariance, a free
/// direction has the variance 10⁶.
PCL_IA_EXPORT Information restate(const Information& information, const Transform& pose,
                                  Convention convention);

}  // namespace pcl_ia
