#pragma once

#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <pcl/conversions.h>
#include <pcl/type_traits.h>

#include <Eigen/LU>

#include <utility>

namespace pcl {

/** \brief Connects ICP's settings and parts to the core's final refinement, for one align(). */
template <typename PointSource, typename PointTarget, typename Scalar>
class InnerApproximationRPM<PointSource, PointTarget, Scalar>::Refiner {
  using Criteria = registration::DefaultConvergenceCriteria<Scalar>;
  using Matches = std::vector<pcl_ia::Match>;

 public:
  /** \brief \a selected holds the source points that the core sees, once \a first has moved them.
   */
  Refiner(InnerApproximationRPM& owner, const PointCloudSource& selected,
          const pcl_ia::Transform& first)
      : owner_(owner),
        first_(first),
        criteria_(*owner.convergence_criteria_),
        is_selection_(&selected != owner.input_.get() && !owner.fake_indices_),
        matches_itself_(owner.correspondence_estimation_ != owner.default_matching_ ||
                        (owner.tree_ == owner.own_tree_ &&
                         owner.tree_->getPointRepresentation() != owner.default_representation_)),
        estimates_itself_(owner.transformation_estimation_ != owner.default_estimation_) {
    matches_itself_ = matches_itself_ && owner.correspondence_estimation_;
    estimates_itself_ = estimates_itself_ && owner.transformation_estimation_;
    resetCriteria();
  }

  pcl_ia::Refinement settings() {
    pcl_ia::Refinement refinement;
    refinement.max_iterations = std::max(owner_.max_iterations_, 0);
    refinement.max_distance = owner_.corr_dist_threshold_;
    refinement.reciprocal = owner_.use_reciprocal_correspondence_;
    refinement.revise = [this](const pcl_ia::Transform& pose, double gate, Matches& matches) {
      const std::optional<pcl_ia::Transform> step = revise(pose * first_, gate, matches);
      return step ? std::optional<pcl_ia::Transform>(*step * pose) : std::nullopt;
    };
    refinement.finished = [this](const pcl_ia::Transform& pose, const Matches& matches) {
      return finished(pose * first_, matches);
    };
    return refinement;
  }

  /** \brief From positions among the selected points to indices of the source. */
  Matches toInput(Matches matches) const {
    if (is_selection_) {
      for (pcl_ia::Match& match : matches) match.source = (*owner_.indices_)[match.source];
    }
    return matches;
  }

  /** \brief The reverse, less the matches of points that were not selected. An index that is out of
   * range stays so, for the core to name.
   */
  Matches toSelected(const Matches& matches) const {
    if (!is_selection_) return matches;
    constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();
    std::vector<std::size_t> positions(owner_.input_->size(), kNone);
    for (std::size_t k = 0; k < owner_.indices_->size(); ++k) positions[(*owner_.indices_)[k]] = k;
    Matches selected;
    for (const pcl_ia::Match& match : matches) {
      if (match.source >= positions.size()) {
        selected.push_back({std::max(match.source, owner_.indices_->size()), match.target});
      } else if (positions[match.source] != kNone) {
        selected.push_back({positions[match.source], match.target});
      }
    }
    return selected;
  }

  /** \brief Points that were not selected have no distance. */
  void distancesToInput(pcl_ia::Result& result) const {
    if (!is_selection_ || result.distances.size() != owner_.indices_->size()) return;
    std::vector<double> distances(owner_.input_->size(), std::numeric_limits<double>::quiet_NaN());
    std::vector<bool> inliers(distances.size());
    for (std::size_t k = 0; k < result.distances.size(); ++k) {
      distances[(*owner_.indices_)[k]] = result.distances[k];
      inliers[(*owner_.indices_)[k]] = result.inliers[k];
    }
    result.distances = std::move(distances);
    result.inliers = std::move(inliers);
  }

 private:
  void resetCriteria() {
    criteria_.setRelativeMSE(owner_.euclidean_fitness_epsilon_);
    criteria_.setTranslationThreshold(owner_.transformation_epsilon_);
    criteria_.setRotationThreshold(owner_.transformation_rotation_epsilon_ > 0
                                       ? owner_.transformation_rotation_epsilon_
                                       : 1 - owner_.transformation_epsilon_);
    // The criteria remember the last error of the align() before, and have no reset. One call with
    // a half turn and a huge error makes them forget.
    owner_.nr_iterations_ = 0;
    owner_.transformation_ = -Matrix4::Identity();
    owner_.correspondences_->assign(1, {0, 0, std::numeric_limits<float>::max()});
    criteria_.setMaximumIterations(1);
    criteria_.hasConverged();
    criteria_.setMaximumIterations(owner_.max_iterations_);
    criteria_.setConvergenceState(Criteria::CONVERGENCE_CRITERIA_NO_CORRESPONDENCES);
    owner_.transformation_ = Matrix4::Identity();
  }

  template <typename Point>
  static PCLPointCloud2::ConstPtr blobOf(PointCloud<Point> cloud) {
    cloud.resize(cloud.size());  // Mends a width that does not fit the points.
    auto blob = pcl::make_shared<PCLPointCloud2>();
    toPCLPointCloud2(cloud, *blob);
    return blob;
  }

  /** \brief Few parts ask for these, and the target may be a large map. */
  const PCLPointCloud2::ConstPtr& sourceBlob() {
    return source_blob_ ? source_blob_ : source_blob_ = blobOf(*moved_);
  }
  const PCLPointCloud2::ConstPtr& targetBlob() {
    return target_blob_ ? target_blob_ : target_blob_ = blobOf(*owner_.target_);
  }

  typename PointCloudSource::Ptr movedSource(const pcl_ia::Transform& pose) const {
    auto moved = pcl::make_shared<PointCloudSource>(*owner_.input_);
    owner_.moveCloud(*moved, pose);
    return moved;
  }

  /** \brief ICP's own loop body, with the parts that the user set. Returns their step. */
  std::optional<pcl_ia::Transform> revise(const pcl_ia::Transform& pose, double gate,
                                          Matches& matches) {
    pose_before_ = pose;
    if (!matches_itself_ && !estimates_itself_ && owner_.correspondence_rejectors_.empty())
      return std::nullopt;
    moved_ = movedSource(pose);
    source_blob_.reset();

    Correspondences& found = *owner_.correspondences_;
    owner_.setCorrespondences(toInput(matches));
    if (matches_itself_) matchAgain(gate, found);
    reject(found);
    matches = toSelection(found);
    if (!estimates_itself_ || found.size() < owner_.min_number_correspondences_)
      return std::nullopt;
    Matrix4 step = Matrix4::Identity();
    owner_.transformation_estimation_->estimateRigidTransformation(*moved_, *owner_.target_, found,
                                                                   step);
    return pcl_ia::Transform(step.template cast<double>());
  }

  /** \brief Lets the user's estimator match the points that have a counterpart. */
  void matchAgain(double gate, Correspondences& found) {
    auto& matching = *owner_.correspondence_estimation_;
    auto overlapping = pcl::make_shared<Indices>();
    for (const Correspondence& match : found) overlapping->push_back(match.index_query);
    // Its tree may be the user's own, and the target may have changed in place since.
    if (!std::exchange(knows_target_, true)) matching.setInputTarget(owner_.target_);
    matching.setInputSource(moved_);
    matching.setIndicesSource(overlapping);
    if (matching.requiresSourceNormals()) matching.setSourceNormals(sourceBlob());
    if (matching.requiresTargetNormals()) matching.setTargetNormals(targetBlob());
    if (owner_.use_reciprocal_correspondence_) {
      matching.determineReciprocalCorrespondences(found, gate);
    } else {
      matching.determineCorrespondences(found, gate);
    }
    matching.setIndicesSource(IndicesPtr());
  }

  void reject(Correspondences& found) {
    for (const auto& rejector : owner_.correspondence_rejectors_) {
      if (!rejector || found.empty()) continue;
      if (rejector->requiresSourcePoints()) rejector->setSourcePoints(sourceBlob());
      if (rejector->requiresTargetPoints()) rejector->setTargetPoints(targetBlob());
      if (rejector->requiresSourceNormals() && traits::has_normal_v<PointSource>)
        rejector->setSourceNormals(sourceBlob());
      if (rejector->requiresTargetNormals() && traits::has_normal_v<PointTarget>)
        rejector->setTargetNormals(targetBlob());
      rejector->setInputCorrespondences(pcl::make_shared<Correspondences>(found));
      rejector->getCorrespondences(found);
    }
  }

  Matches toSelection(const Correspondences& found) const {
    std::vector<std::size_t> position(is_selection_ ? owner_.input_->size() : 0);
    for (std::size_t k = is_selection_ ? owner_.indices_->size() : 0; k-- > 0;)
      position[(*owner_.indices_)[k]] = k;
    Matches matches;
    for (const Correspondence& match : found) {
      const auto source = static_cast<std::size_t>(match.index_query);
      if (source >= owner_.input_->size() || match.index_match < 0) continue;
      matches.push_back({is_selection_ ? position[source] : source,
                         static_cast<std::size_t>(match.index_match), match.distance});
    }
    return matches;
  }

  bool finished(const pcl_ia::Transform& pose, const Matches& matches) {
    owner_.previous_transformation_ = owner_.transformation_;
    owner_.transformation_ = (pose * pose_before_.inverse()).template cast<Scalar>();
    owner_.final_transformation_ = pose.template cast<Scalar>();
    ++owner_.nr_iterations_;
    owner_.setCorrespondences(toInput(matches));
    if (owner_.update_visualizer_) {
      Indices sources;
      Indices targets;
      for (const Correspondence& match : *owner_.correspondences_) {
        sources.push_back(match.index_query);
        targets.push_back(match.index_match);
      }
      owner_.update_visualizer_(*movedSource(pose), sources, *owner_.target_, targets);
    }
    criteria_.hasConverged();
    return criteria_.getConvergenceState() != Criteria::CONVERGENCE_CRITERIA_NOT_CONVERGED;
  }

  InnerApproximationRPM& owner_;
  pcl_ia::Transform first_;
  Criteria& criteria_;
  bool is_selection_;
  bool matches_itself_;
  bool estimates_itself_;
  bool knows_target_ = false;
  PointCloudSourceConstPtr moved_;
  PCLPointCloud2::ConstPtr source_blob_;
  PCLPointCloud2::ConstPtr target_blob_;
  pcl_ia::Transform pose_before_ = pcl_ia::Transform::Identity();
};

}  // namespace pcl
