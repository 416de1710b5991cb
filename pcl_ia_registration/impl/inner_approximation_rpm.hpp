#pragma once

#include <pcl_ia_registration/inner_approximation_rpm.h>
#include <pcl_ia_registration/impl/colours.hpp>
#include <pcl_ia_registration/impl/estimator_model.hpp>
#include <pcl_ia_registration/impl/polygon_mesh.hpp>
#include <pcl_ia_registration/impl/refiner.hpp>
#include <pcl_ia_registration/impl/sensor.hpp>

#include <pcl/common/copy_point.h>
#include <pcl/console/print.h>
#include <pcl/type_traits.h>

namespace pcl {

template <typename PointSource, typename PointTarget, typename Scalar>
InnerApproximationRPM<PointSource, PointTarget, Scalar>::InnerApproximationRPM()
    : own_tree_(pcl::make_shared<pcl_ia::detail::LazyKdTree<PointTarget>>()),
      default_representation_(own_tree_->getPointRepresentation()),
      default_estimation_(this->transformation_estimation_),
      default_matching_(this->correspondence_estimation_) {
  this->reg_name_ = "InnerApproximationRPM";
  this->tree_ = own_tree_;
  // PCL's default is a length, which would make the answer depend on the units.
  this->convergence_criteria_->setAbsoluteMSE(0);
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setInputSource(
    const PointCloudSourceConstPtr& cloud) {
  source_mesh_.reset();
  source_fault_ = cloud ? "" : "the source cloud is a null pointer";
  // The base refuses an empty cloud, but a caller may fill it before align().
  Base::setInputSource(pcl::make_shared<PointCloudSource>(1, 1));
  this->input_ = cloud ? cloud : pcl::make_shared<PointCloudSource>();
  checkIndices();
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setInputTarget(
    const PointCloudTargetConstPtr& cloud) {
  target_mesh_.reset();
  target_fault_ = cloud ? "" : "the target cloud is a null pointer";
  Base::setInputTarget(pcl::make_shared<PointCloudTarget>(1, 1));
  this->target_ = cloud ? cloud : pcl::make_shared<PointCloudTarget>();
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setInputSourceMesh(
    const PolygonMesh& mesh, std::size_t count) {
  std::string fault;
  const pcl_ia::Mesh made = pcl_ia::detail::mesh_of(mesh, count, fault);
  setInputSource(pcl_ia::detail::cloud_of<PointSource>(made.sample()));
  source_mesh_ = ColouredMesh{made, pcl_ia::detail::colours_of(mesh.cloud)};
  if (!fault.empty()) source_fault_ = "as the source, " + fault;
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setInputTargetMesh(
    const PolygonMesh& mesh, std::size_t count) {
  std::string fault;
  const pcl_ia::Mesh made = pcl_ia::detail::mesh_of(mesh, count, fault);
  setInputTarget(pcl_ia::detail::cloud_of<PointTarget>(made.sample()));
  target_mesh_ = ColouredMesh{made, pcl_ia::detail::colours_of(mesh.cloud)};
  if (!fault.empty()) target_fault_ = "as the target, " + fault;
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setIndices(
    const IndicesPtr& indices) {
  chosen_indices_ = indices;
  checkIndices();
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setIndices(
    const IndicesConstPtr& indices) {
  setIndices(indices ? pcl::make_shared<Indices>(*indices) : IndicesPtr());
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setIndices(
    const PointIndices::ConstPtr& indices) {
  setIndices(indices ? pcl::make_shared<Indices>(indices->indices) : IndicesPtr());
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setIndices(std::size_t row_start,
                                                                         std::size_t col_start,
                                                                         std::size_t nb_rows,
                                                                         std::size_t nb_cols) {
  // The base reports a window out of range and sets nothing, which leaves an empty selection.
  this->indices_ = pcl::make_shared<Indices>();
  if (this->input_) Base::setIndices(row_start, col_start, nb_rows, nb_cols);
  setIndices(IndicesPtr(this->indices_));
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setUseSymmetricObjective(bool use) {
  use_symmetric_objective_ = use;
  this->transformation_estimation_ = default_estimation_;
  if constexpr (traits::has_normal_v<PointSource> && traits::has_normal_v<PointTarget>) {
    if (use) this->transformation_estimation_ = pcl::make_shared<SymmetricEstimation>();
    setEnforceSameDirectionNormals(enforce_same_direction_normals_);
  } else if (use) {
    PCL_WARN("[pcl::%s::setUseSymmetricObjective] ignored: a point type has no normals\n",
             this->getClassName().c_str());
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setEnforceSameDirectionNormals(
    bool enforce) {
  enforce_same_direction_normals_ = enforce;
  if constexpr (traits::has_normal_v<PointSource> && traits::has_normal_v<PointTarget>) {
    if (auto* const symmetric =
            dynamic_cast<SymmetricEstimation*>(this->transformation_estimation_.get()))
      symmetric->setEnforceSameDirectionNormals(enforce);
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setInputCorrespondences(
    const Correspondences& candidates) {
  options_.pairs.emplace();
  for (const Correspondence& candidate : candidates) {
    // PCL's estimators mark a point that has no match in this way.
    if (candidate.index_match == UNAVAILABLE) continue;
    options_.pairs->push_back({static_cast<std::size_t>(candidate.index_query),
                               static_cast<std::size_t>(candidate.index_match)});
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::checkIndices() {
  index_fault_.clear();
  if (chosen_indices_ && this->input_) {
    const std::size_t size = this->input_->size();
    const auto outside =
        std::find_if(chosen_indices_->begin(), chosen_indices_->end(),
                     [&](index_t index) { return static_cast<std::size_t>(index) >= size; });
    if (outside != chosen_indices_->end()) {
      index_fault_ = "index " + std::to_string(*outside) + " is out of range: the source has " +
                     std::to_string(size) + " points";
    } else if (chosen_indices_->empty()) {
      index_fault_ = "the indices are empty";
    }
  }
  this->use_indices_ = chosen_indices_ && index_fault_.empty();
  if (this->use_indices_ || !this->fake_indices_) {
    this->indices_ = this->use_indices_ ? chosen_indices_ : IndicesPtr();
    this->fake_indices_ = false;
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::align(PointCloudSource& output,
                                                                    const Matrix4& guess) {
  if (!this->input_ || !this->target_) return refuse(guess);
  // Before the clouds are copied, so that a cancel() during that is not lost.
  cancelled_ = false;
  is_cleared_ = true;
  checkIndices();
  if (&output != this->input_.get() && static_cast<const void*>(&output) != this->target_.get()) {
    return Base::align(output, guess);
  }
  PointCloudSource aligned;
  Base::align(aligned, guess);
  // A failure must not cost the caller the target, or the points that were not selected.
  const bool is_all_of_source = &output == this->input_.get() && !chosen_indices_;
  if (!result_.failed() || is_all_of_source) output = std::move(aligned);
}

template <typename PointSource, typename PointTarget, typename Scalar>
const pcl_ia::Result& InnerApproximationRPM<PointSource, PointTarget, Scalar>::evaluate(
    const Matrix4& pose) {
  // Restores the option even if the caller's own parts throw.
  const std::shared_ptr<void> restorer(
      nullptr, [this, before = std::exchange(options_.evaluate, true)](void* /*none*/) {
        options_.evaluate = before;
      });
  PointCloudSource moved;
  align(moved, pose);
  return result_;
}

template <typename PointSource, typename PointTarget, typename Scalar>
CorrespondencesPtr
InnerApproximationRPM<PointSource, PointTarget, Scalar>::getInputCorrespondences() const {
  if (!options_.pairs) return nullptr;
  CorrespondencesPtr candidates = pcl::make_shared<Correspondences>();
  for (const pcl_ia::Match& pair : *options_.pairs)
    candidates->emplace_back(static_cast<index_t>(pair.source), static_cast<index_t>(pair.target),
                             0.0F);
  return candidates;
}

template <typename PointSource, typename PointTarget, typename Scalar>
std::pair<pcl_ia::Reason, std::string>
InnerApproximationRPM<PointSource, PointTarget, Scalar>::describeFault() const {
  using pcl_ia::Reason;
  if (!this->input_) return {Reason::bad_source, "no source cloud was set"};
  if (!this->target_) return {Reason::bad_target, "no target cloud was set"};
  if (!source_fault_.empty()) return {Reason::bad_source, source_fault_};
  if (!target_fault_.empty()) return {Reason::bad_target, target_fault_};
  return {index_fault_.empty() ? Reason::none : Reason::bad_source, index_fault_};
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::refuse(const Matrix4& guess) {
  result_ = {};
  if (guess.allFinite())
    result_.fitted_transformation = result_.transformation = guess.template cast<double>();
  result_.stop_reason = pcl_ia::StopReason::invalid_input;
  std::tie(result_.reason, result_.message) = describeFault();
  publishResult();
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::computeTransformation(
    PointCloudSource& output, const Matrix4& guess) {
  if (!std::exchange(is_cleared_, false)) cancelled_ = false;
  if (std::size_t{output.width} * output.height != output.size()) {
    output.width = static_cast<std::uint32_t>(output.size());
    output.height = 1;
  }
  output.sensor_origin_ = this->input_->sensor_origin_;
  output.sensor_orientation_ = this->input_->sensor_orientation_;
  keepTarget();
  if (describeFault().first != pcl_ia::Reason::none) {
    refuse(guess);
    return moveCloud(output, result_.transformation);
  }
  result_ = solve(output, guess.template cast<double>());
  publishResult();
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::keepTarget() {
  if (kept_target_.update(*this->target_)) own_tree_->forgetIndex();
  if (this->tree_ != own_tree_) return;
  // The user's own representation may look at fields that the kept copy is out of date in.
  const bool sees_more = own_tree_->getPointRepresentation() != default_representation_;
  own_tree_->setUnchangingCloud(sees_more ? pcl::make_shared<PointCloudTarget>(*this->target_)
                                          : kept_target_.copy());
}

template <typename PointSource, typename PointTarget, typename Scalar>
pcl_ia::Result InnerApproximationRPM<PointSource, PointTarget, Scalar>::solve(
    PointCloudSource& output, const pcl_ia::Transform& guess) {
  pcl_ia::Options options = options_;
  const std::optional<pcl_ia::Model> implied =
      model_is_chosen_ || options.custom_model
          ? std::nullopt
          : pcl_ia::detail::model_of(this->transformation_estimation_.get());
  options.model = implied.value_or(options.model);
  const pcl_ia::Transform first = implied == pcl_ia::Model::rigid2d
                                      ? pcl_ia::detail::out_of_plane_part(guess)
                                      : pcl_ia::Transform::Identity();
  Refiner refiner(*this, output, first);
  moveCloud(output, first);
  options.guess = first.isIdentity(0) ? guess : pcl_ia::Transform(guess * first.inverse());
  options.refinement = refiner.settings();
  options.cancel = &cancelled_;
  if (options.pairs) options.pairs = refiner.toSelected(*options.pairs);
  pcl_ia::detail::describe_sensor(output, first, options.source_sensor);
  pcl_ia::detail::describe_sensor(*this->target_, pcl_ia::Transform::Identity(),
                                  options.target_sensor);
  if (source_mesh_ && !chosen_indices_ && first.isIdentity(0))
    source_mesh_->lend(options.source_mesh, options.source_colours);
  if (target_mesh_) target_mesh_->lend(options.target_mesh, options.target_colours);
  std::vector<float> source_colours;
  std::vector<float> target_colours;
  if (options.source_colours.size == 0 && !options.ignore_colours)
    options.source_colours = pcl_ia::detail::colours_of(output, source_colours);
  if (options.target_colours.size == 0 && options.source_colours.size > 0)
    options.target_colours = pcl_ia::detail::colours_of(*this->target_, target_colours);
  pcl_ia::Result result =
      pcl_ia::align(pcl_ia::detail::view_of(output), kept_target_.prepared(), options);
  moveCloud(output, result.transformation);

  result.matches = refiner.toInput(std::move(result.matches));
  refiner.distancesToInput(result);
  result.transformation = options.evaluate && !result.failed()
                              ? guess
                              : pcl_ia::Transform(result.transformation * first);
  result.fitted_transformation *= first;
  if (result.better_transformation) *result.better_transformation *= first;
  for (pcl_ia::RunnerUp& rival : result.runners_up) rival.transformation *= first;
  for (pcl_ia::Instance& copy : result.instances) copy.transformation *= first;
  for (pcl_ia::Stage& stage : result.stages) stage.transformation *= first;
  return result;
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::publishResult() {
  using Criteria = registration::DefaultConvergenceCriteria<Scalar>;
  Criteria& criteria = *this->convergence_criteria_;
  const auto state = criteria.getConvergenceState();
  if (result_.converged && state == Criteria::CONVERGENCE_CRITERIA_FAILURE_AFTER_MAX_ITERATIONS) {
    result_.converged = false;
    result_.reason = pcl_ia::Reason::limit;
    result_.instances.clear();
    result_.message =
        "the refinement reached its maximum number of iterations, which was set to be a failure";
  } else if (!result_.converged) {
    criteria.setConvergenceState(Criteria::CONVERGENCE_CRITERIA_NO_CORRESPONDENCES);
  } else if (state == Criteria::CONVERGENCE_CRITERIA_NOT_CONVERGED || result_.iterations == 0) {
    criteria.setConvergenceState(
        Criteria::CONVERGENCE_CRITERIA_TRANSFORM);  // It settled by itself.
  }
  this->converged_ = result_.converged;
  this->nr_iterations_ = result_.iterations;
  this->final_transformation_ = result_.transformation.template cast<Scalar>();
  if (result_.iterations == 0)
    this->transformation_ = this->previous_transformation_ = Matrix4::Identity();
  setCorrespondences(result_.matches);

  if (result_.failed()) {
    PCL_ERROR("[pcl::%s::align] %s\n", this->getClassName().c_str(), result_.message.c_str());
  } else if (!result_.converged) {
    PCL_WARN("[pcl::%s::align] %s\n", this->getClassName().c_str(), result_.message.c_str());
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::setCorrespondences(
    const std::vector<pcl_ia::Match>& matches) {
  this->correspondences_->clear();
  for (const pcl_ia::Match& match : matches) {
    this->correspondences_->emplace_back(static_cast<index_t>(match.source),
                                         static_cast<index_t>(match.target),
                                         static_cast<float>(match.squared_distance));
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
void InnerApproximationRPM<PointSource, PointTarget, Scalar>::moveCloud(
    PointCloudSource& cloud, const pcl_ia::Transform& transform) const {
  if (transform.isIdentity(0)) return;
  const Eigen::Matrix3d linear = transform.topLeftCorner<3, 3>();
  const Eigen::Vector3d shift = transform.topRightCorner<3, 1>();
  const Eigen::Matrix3d turn = linear.inverse().transpose();
  for (PointSource& point : cloud) {
    const Eigen::Vector3f moved =
        (linear * Eigen::Vector3d(point.x, point.y, point.z) + shift).cast<float>();
    if (!moved.allFinite()) continue;
    point.x = moved.x();
    point.y = moved.y();
    point.z = moved.z();
    if constexpr (traits::has_normal_v<PointSource>) {
      const Eigen::Vector3d normal(point.normal_x, point.normal_y, point.normal_z);
      const Eigen::Vector3f turned = ((turn * normal).normalized() * normal.norm()).cast<float>();
      if (!turned.allFinite()) continue;
      point.normal_x = turned.x();
      point.normal_y = turned.y();
      point.normal_z = turned.z();
    }
  }
}

template <typename PointSource, typename PointTarget, typename Scalar>
double InnerApproximationRPM<PointSource, PointTarget, Scalar>::getFitnessScore(double max_range,
                                                                                bool use_indices) {
  if (!this->input_ || !this->tree_->getInputCloud()) return std::numeric_limits<double>::max();
  checkIndices();
  PointCloudSource moved = use_indices && this->use_indices_
                               ? PointCloudSource(*this->input_, *this->indices_)
                               : *this->input_;
  moveCloud(moved, this->final_transformation_.template cast<double>());
  double sum = 0;
  std::size_t count = 0;
  Indices nearest(1);
  std::vector<float> squared_distance(1);
  PointTarget query{};
  for (const PointSource& point : moved) {
    copyPoint(point, query);
    if (!isXYZFinite(point) ||
        this->tree_->nearestKSearch(query, 1, nearest, squared_distance) == 0)
      continue;
    if (squared_distance[0] > max_range) continue;
    sum += squared_distance[0];
    ++count;
  }
  return count > 0 ? sum / static_cast<double>(count) : std::numeric_limits<double>::max();
}

}  // namespace pcl
