#pragma once

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/impl/align_all.hpp>
#include <pcl_ia_registration/impl/icp_base.hpp>
#include <pcl_ia_registration/impl/kept_target.hpp>
#include <pcl_ia_registration/impl/lazy_kd_tree.hpp>

#include <pcl/PolygonMesh.h>
#include <pcl/registration/icp.h>

#include <atomic>
#include <limits>
#include <string>
#include <utility>

namespace pcl {

/** \brief Global registration derived from IterativeClosestPoint.
 *
 * It needs no initial guess and copes with partial overlap. hasConverged() is true only for a fit
 * that is clearly better than chance. The setters inherited from ICP govern the final refinement
 * and never limit the global search. What it builds for a target is kept while that target's
 * points stay the same.
 *
 * The objective and its solver are from W. Lian, W. Zuo and L. Zhang, "Aligning Partially
 * Overlapping Point Sets: an Inner Approximation Algorithm".
 * \ingroup registration
 */
template <typename PointSource, typename PointTarget, typename Scalar = float>
class InnerApproximationRPM : public pcl_ia::detail::IcpBase<PointSource, PointTarget, Scalar> {
  using Base = pcl_ia::detail::IcpBase<PointSource, PointTarget, Scalar>;

 public:
  using Ptr = shared_ptr<InnerApproximationRPM>;
  using ConstPtr = shared_ptr<const InnerApproximationRPM>;
  using Matrix4 = typename Base::Matrix4;
  using PointCloudSource = typename Base::PointCloudSource;
  using PointCloudSourceConstPtr = typename Base::PointCloudSourceConstPtr;
  using PointCloudTarget = typename Base::PointCloudTarget;
  using PointCloudTargetConstPtr = typename Base::PointCloudTargetConstPtr;

  InnerApproximationRPM();

  /** \brief A null or empty cloud replaces the previous one, and the next align() says so. */
  void setInputSource(const PointCloudSourceConstPtr& cloud) override;
  void setInputTarget(const PointCloudTargetConstPtr& cloud) override;

  /** \brief Sets a cloud of \a count points, spread evenly over the mesh's faces; 0 chooses the
   * number. The final fit goes to the faces themselves. Whatever is wrong with the mesh, the next
   * align() says.
   */
  void setInputSourceMesh(const PolygonMesh& mesh, std::size_t count = 0);
  void setInputTargetMesh(const PolygonMesh& mesh, std::size_t count = 0);

  /** \brief Aligns only these points of the source. A null pointer selects all of them again. */
  void setIndices(const IndicesPtr& indices) override;
  void setIndices(const IndicesConstPtr& indices) override;
  void setIndices(const PointIndices::ConstPtr& indices) override;
  void setIndices(std::size_t row_start, std::size_t col_start, std::size_t nb_rows,
                  std::size_t nb_cols) override;

  /** \brief As in Registration. The output may be the source or the target. */
  void align(PointCloudSource& output, const Matrix4& guess = Matrix4::Identity());

  /** \brief Scores a pose, such as another method's, without moving it. It is then the final
   * transformation, and hasConverged() is the verdict on it; see pcl_ia::evaluate().
   */
  const pcl_ia::Result& evaluate(const Matrix4& pose);

  /** \brief The mean squared distance from the aligned source to the target as it was then,
   * skipping invalid points. As in Registration, \a max_range is compared with squared distances.
   */
  double getFitnessScore(double max_range = std::numeric_limits<double>::max(),
                         bool use_indices = false);
  double getFitnessScore(const std::vector<float>& distances_a,
                         const std::vector<float>& distances_b) {
    return Base::getFitnessScore(distances_a, distances_b);
  }

  /** \brief All that the last align() found, with indices into the clouds as they were set. */
  const pcl_ia::Result& getResult() const { return result_; }
  /** \brief The probability that the last pose is right, up to a symmetry that it reports. */
  double getConfidence() const { return result_.confidence; }

  /** \brief Ends a running align() with its best answer so far. Any thread may call it. */
  void cancel() { cancelled_ = true; }

  /** \brief As in IterativeClosestPointWithNormals. True sets PCL's symmetric estimator, which
   * needs normals on both clouds; false goes back to the built-in point-to-plane step.
   */
  void setUseSymmetricObjective(bool use);
  bool getUseSymmetricObjective() const { return use_symmetric_objective_; }
  void setEnforceSameDirectionNormals(bool enforce);
  bool getEnforceSameDirectionNormals() const { return enforce_same_direction_normals_; }

  /** \brief Every option at once. align() supplies `guess`, `refinement` and `cancel` itself. */
  void setOptions(const pcl_ia::Options& options) {
    model_is_chosen_ = options.model != pcl_ia::Model::rigid3d ||
                       (model_is_chosen_ && options_.model == pcl_ia::Model::rigid3d);
    options_ = options;
  }
  const pcl_ia::Options& getOptions() const { return options_; }

  /** \brief Until this is called, a planar or scaling transformation estimator chooses the model.
   */
  void setModel(pcl_ia::Model model) {
    model_is_chosen_ = true;
    options_.model = model;
    options_.custom_model.reset();
  }
  void setModel(const pcl_ia::CustomModel& model) { options_.custom_model = model; }
  pcl_ia::Model getModel() const { return options_.model; }
  std::pair<double, double> getScaleRange() const {
    return {options_.min_scale, options_.max_scale};
  }
  void setScaleRange(double min_scale, double max_scale) {
    options_.min_scale = min_scale;
    options_.max_scale = max_scale;
  }
  /** \brief The paper's n_p; 0 is automatic. It replaces an overlap set before. */
  void setNumberOfMatches(std::size_t matches) {
    options_.matches = matches;
    options_.overlap = 0;
  }
  /** \brief n_p as a share of the source; 0 is automatic. It replaces a number set before. */
  void setOverlap(double share) {
    options_.overlap = share;
    options_.matches = 0;
  }
  std::size_t getNumberOfMatches() const { return options_.matches; }
  double getOverlap() const { return options_.overlap; }
  void setMaxRotationFromGuess(double radians) { options_.max_rotation = radians; }
  void setMaxTranslationFromGuess(double distance) { options_.max_translation = distance; }
  double getMaxRotationFromGuess() const { return options_.max_rotation; }
  double getMaxTranslationFromGuess() const { return options_.max_translation; }
  double getMaxOriginTranslationFromGuess() const { return options_.max_origin_translation; }
  /** \brief Limits the source's origin, where the one above limits its centroid. */
  void setMaxOriginTranslationFromGuess(double distance) {
    options_.max_origin_translation = distance;
  }
  /** \brief The standard deviation of a point's distance from the other surface; 0 estimates it. */
  void setNoise(double deviation) { options_.noise = deviation; }
  double getNoise() const { return options_.noise; }
  /** \brief Colours and intensities of the point types are used unless this is set. */
  void setIgnoreColours(bool ignore) { options_.ignore_colours = ignore; }
  bool getIgnoreColours() const { return options_.ignore_colours; }
  void setIgnoreColors(bool ignore) { setIgnoreColours(ignore); }
  bool getIgnoreColors() const { return getIgnoreColours(); }
  /** \brief Asks for each source point's distance from the target in getResult(). */
  void setComputeDistances(bool compute) { options_.distances = compute; }
  bool getComputeDistances() const { return options_.distances; }
  /** \brief The least getConfidence() at which hasConverged() is true. */
  void setMinConfidence(double probability) { options_.min_confidence = probability; }
  double getMinConfidence() const { return options_.min_confidence; }
  /** \brief Seeks the pose among these candidate matches, of which nearly all may be wrong. Each
   * query index is the source's. A null pointer goes back to the clouds alone.
   */
  void setInputCorrespondences(const CorrespondencesConstPtr& candidates) {
    if (candidates) return setInputCorrespondences(*candidates);
    options_.pairs.reset();
  }
  void setInputCorrespondences(const Correspondences& candidates);
  /** \brief Null if none are set. They have no distances. */
  CorrespondencesPtr getInputCorrespondences() const;
  /** \brief The answer may mirror the source; getResult().mirrored says whether it does. */
  void setAllowMirror(bool allow) { options_.allow_mirror = allow; }
  bool getAllowMirror() const { return options_.allow_mirror; }
  /** \brief Finds up to this many copies of the smaller cloud, or pcl_ia::kAllInstances. */
  void setMaxInstances(std::size_t count) { options_.instances = count; }
  std::size_t getMaxInstances() const { return options_.instances; }
  /** \brief The copies that the last align() found, surest first. */
  const std::vector<pcl_ia::Instance>& getInstances() const { return result_.instances; }
  /** \brief The clouds are about in place, so the identity counts as any other guess would. */
  void setIdentityIsGuess(bool is_guess) { options_.identity_is_guess = is_guess; }
  bool getIdentityIsGuess() const { return options_.identity_is_guess; }
  void setSearch(pcl_ia::Search scope) { options_.search = scope; }
  pcl_ia::Search getSearch() const { return options_.search; }
  void setEffort(pcl_ia::Effort effort) { options_.effort = effort; }
  pcl_ia::Effort getEffort() const { return options_.effort; }
  void setSolver(pcl_ia::Solver solver) { options_.solver = solver; }
  pcl_ia::Solver getSolver() const { return options_.solver; }
  /** \brief The paper's ε₀. */
  void setSolverEpsilon(double epsilon) { options_.epsilon = epsilon; }
  double getSolverEpsilon() const { return options_.epsilon; }
  /** \brief Searches until the optimum is proved to within setOptimalityGap(). */
  void setCertify(bool certify) {
    options_.certify = certify;
    if (!certify) options_.within = 0;
  }
  bool getCertify() const { return options_.certify; }
  /** \brief Asks for a proof that no pose further than this from the answer has less energy. */
  void setCertifyWithin(double distance) {
    options_.certify = true;
    options_.within = distance;
  }
  double getCertifyWithin() const { return options_.within; }
  void setOptimalityGap(double gap) { options_.gap = gap; }
  double getOptimalityGap() const { return options_.gap; }
  void setTimeLimit(double seconds) { options_.time_limit = seconds; }
  double getTimeLimit() const { return options_.time_limit; }
  /** \brief 0, the default, uses every core. */
  void setNumberOfThreads(unsigned int threads) { options_.threads = threads; }
  unsigned int getNumberOfThreads() const { return options_.threads; }
  /** \brief Returning false from the callback cancels. */
  void setProgressCallback(std::function<bool(const pcl_ia::Progress&)> callback) {
    options_.progress = std::move(callback);
  }
  const std::function<bool(const pcl_ia::Progress&)>& getProgressCallback() const {
    return options_.progress;
  }

 protected:
  void computeTransformation(PointCloudSource& output, const Matrix4& guess) override;

 private:
  class Refiner;
  using SymmetricEstimation =
      registration::TransformationEstimationSymmetricPointToPlaneLLS<PointSource, PointTarget,
                                                                     Scalar>;

  void checkIndices();
  std::pair<pcl_ia::Reason, std::string> describeFault() const;
  void refuse(const Matrix4& guess);
  void keepTarget();
  pcl_ia::Result solve(PointCloudSource& output, const pcl_ia::Transform& guess);
  void publishResult();
  void setCorrespondences(const std::vector<pcl_ia::Match>& matches);
  void moveCloud(PointCloudSource& cloud, const pcl_ia::Transform& transform) const;

  pcl_ia::Options options_;
  pcl_ia::Result result_;
  std::atomic<bool> cancelled_{false};
  /** \brief This class's own align() has cleared `cancelled_` for the call that is starting. */
  bool is_cleared_ = false;
  bool use_symmetric_objective_ = false;
  bool enforce_same_direction_normals_ = true;

  bool model_is_chosen_ = false;
  pcl_ia::detail::KeptTarget<PointTarget> kept_target_;

  struct ColouredMesh {
    pcl_ia::Mesh mesh;
    std::vector<float> colours;

    void lend(pcl_ia::Mesh& to, pcl_ia::ColourView& view) const {
      to = mesh;
      if (view.size == 0) view = {colours.data(), colours.size() / 3};
    }
  };
  std::optional<ColouredMesh> source_mesh_;
  std::optional<ColouredMesh> target_mesh_;

  std::string source_fault_;
  std::string target_fault_;
  /** \brief The user's. Registration::align() sees them only while they are in range. */
  IndicesPtr chosen_indices_;
  std::string index_fault_;

  /** \brief What ICP's constructor set up, to tell whether the user has replaced it. */
  shared_ptr<pcl_ia::detail::LazyKdTree<PointTarget>> own_tree_;
  shared_ptr<const void> default_representation_;
  typename Base::TransformationEstimationPtr default_estimation_;
  shared_ptr<const void> default_matching_;

 public:
  PCL_MAKE_ALIGNED_OPERATOR_NEW
};

}  // namespace pcl

#include <pcl_ia_registration/impl/inner_approximation_rpm.hpp>
