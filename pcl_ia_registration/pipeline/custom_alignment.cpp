#include <pcl_ia_registration/pipeline/custom_alignment.h>

#include <pcl_ia_registration/concave/jacobian_objective.h>
#include <pcl_ia_registration/concave/minimise.h>
#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/refine/point_evidence.h>
#include <pcl_ia_registration/starts/starts.h>
#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// J(x) is evaluated at no more source points than this.
constexpr int kMostFittedPoints = 2000;

Eigen::Matrix3Xd evaluate(const CustomModel& model, const Vector3& x) {
  Eigen::Matrix3Xd jacobian = Eigen::Matrix3Xd::Zero(3, model.parameters);
  model.jacobian(x, {jacobian.data(), 3, model.parameters});
  require(jacobian.allFinite(), "custom_model.jacobian is not finite at ", x.transpose());
  return jacobian;
}

/// A custom model need not contain translations, so its targets are scaled but not centred.
class CustomAlignment {
 public:
  CustomAlignment(const Scene& scene, const Options& options, Run& run)
      : scene_(scene),
        options_(options),
        run_(run),
        offset_(scene.target().centre / scene.target().unit),
        sets_(solver_sets(scene, run.workers())),
        probes_(spread_indices(size_of(scene.source().points()), kMostFittedPoints)),
        points_(pick(scene.source().points(), probes_)),
        target_(Pose{Matrix3::Identity(), offset_}(scene.target().points())),
        column_scales_(Eigen::VectorXd::Ones(options.custom_model->parameters)),
        judge_(scene.target().points(), scene.target_tree(),
               static_cast<double>(options.custom_model->parameters) / scene.model().dimensions(),
               2) {
    Eigen::VectorXd squares = Eigen::VectorXd::Zero(column_scales_.size());
    for (const Eigen::Matrix3Xd& jacobian : jacobians_of(points_))
      squares += jacobian.colwise().squaredNorm();
    column_scales_ =
        (squares.array() > 0).select((squares / size_of(points_)).cwiseSqrt().cwiseInverse(), 1);
    jacobians_ = jacobians_of(points_);
  }

  /// `starts` are poses of built-in models, in the scene's coordinates.
  Result solve(const std::vector<Candidate>& starts) {
    Fit best;
    for (const Candidate& start : starts) {
      Fit fit = descend(start.pose(points_));
      // A shape that fitted under a built-in model still does if this model follows it closely.
      fit.convincing =
          fit.convincing || (start.evidence.is_convincing() && follows(fit, start.pose));
      if (fit.is_better_than(best)) best = std::move(fit);
    }

    const Jacobians jacobians = jacobians_of(sets_.source);
    const JacobianObjective objective(sets_.source, jacobians,
                                      Pose{Matrix3::Identity(), offset_}(sets_.target),
                                      match_count(best, jacobians));
    const double unit = scene_.target().unit;
    SolverState state(
        objective, options_.assignment, run_,
        [&](const Minimum& /*best*/, Progress& progress) { progress.energy *= square(unit); });
    const double exact_energy = objective.matches() * square(scene_.exact_distance());
    Result result;
    if (starts.empty()) {
      result.stop_reason = minimise_as_published(state, options_);
    } else {
      const std::vector<Minimum> minima =
          state.descend_from({apply(jacobians, best.parameters, Vector3::Zero())}, kFullDescent);
      result.stop_reason = minimise_briefly(state, minima, options_, exact_energy);
    }
    report_solver(result, state, sets_, unit);

    const Eigen::VectorXd parameters =
        fit_parameters(jacobians, objective.target(), state.best().matching);
    Fit solved =
        starts.empty() ? judge(parameters) : descend(apply(jacobians_, parameters, offset_));
    if (solved.is_better_than(best)) best = std::move(solved);
    const Points moved = apply(jacobians, best.parameters, Vector3::Zero());
    double energy = 0;
    for (const Pair& pair : state.best().matching)
      energy += (moved[pair.source] - objective.target()[pair.target]).squaredNorm();
    result.certified = energy <= exact_energy;
    report(best, result);
    return result;
  }

 private:
  struct Fit {
    Eigen::VectorXd parameters;
    PointJudge::Verdict verdict;
    bool convincing = false;

    bool is_better_than(const Fit& other) const {
      return other.parameters.size() == 0 ||
             std::pair(convincing, verdict.evidence.score) >
                 std::pair(other.convincing, other.verdict.evidence.score);
    }
  };

  Jacobians jacobians_of(const Points& points) const {
    Jacobians jacobians;
    for (const Vector3& point : points) {
      jacobians.emplace_back(
          evaluate(*options_.custom_model, scene_.source().centre + scene_.source().unit * point) *
          column_scales_.asDiagonal());
    }
    return jacobians;
  }

  static Points apply(const Jacobians& jacobians, const Eigen::VectorXd& parameters,
                      const Vector3& less) {
    Points moved;
    for (const Eigen::Matrix3Xd& jacobian : jacobians)
      moved.emplace_back(jacobian * parameters - less);
    return moved;
  }

  Fit judge(const Eigen::VectorXd& parameters) const {
    Fit fit{parameters, judge_.weigh(apply(jacobians_, parameters, offset_))};
    fit.convincing = fit.verdict.evidence.is_convincing();
    return fit;
  }

  /// Fits the model to the moved points, then to nearest neighbours within a narrowing gate.
  Fit descend(const Points& start) const {
    constexpr double kLastGate = 0.35;  // In the judge's rooms.
    constexpr double kNarrowing = 0.93;
    Matching matching;
    for (int k = 0; k < size_of(start); ++k) matching.push_back({k, k});
    Eigen::VectorXd parameters =
        fit_parameters(jacobians_, Pose{Matrix3::Identity(), offset_}(start), matching);
    const auto refit = [&](const Matching& matches) {
      if (size_of(matches) > parameters.size() / 2)
        parameters = fit_parameters(jacobians_, target_, matches);
    };
    for (double gate = 1; gate > kLastGate; gate *= kNarrowing) {
      const Points moved = apply(jacobians_, parameters, offset_);
      matching.clear();
      for (int k = 0; k < size_of(moved); ++k) {
        const int j = scene_.target_tree().nearest(moved[k]);
        if (j >= 0 && (moved[k] - scene_.target().points()[j]).norm() < gate * judge_.room(j))
          matching.push_back({k, j});
      }
      refit(matching);
    }
    for (int polish = 0; polish < 3; ++polish) refit(judge(parameters).verdict.matching);
    return judge(parameters);
  }

  bool follows(const Fit& fit, const Pose& pose) const {
    const Points moved = apply(jacobians_, fit.parameters, offset_);
    double sum = 0;
    for (std::size_t k = 0; k < moved.size(); ++k)
      sum += (moved[k] - pose(points_[k])).squaredNorm();
    return sum <= size_of(moved) * square(sets_.spacing / 2);
  }

  int match_count(const Fit& best, const Jacobians& jacobians) const {
    if (const int requested = requested_matches(scene_, sets_)) return requested;
    if (!best.convincing) return (sets_.most_matches() + 1) / 2;
    const double gate = sets_.sampled
                            ? sets_.spacing
                            : std::max(best.verdict.reach * 1.001, scene_.exact_distance());
    return std::max(1, matches_within(sets_, apply(jacobians, best.parameters, offset_), gate));
  }

  /// The matrix is the affine map nearest to T on the source: T itself if J is affine in x.
  void report(const Fit& fit, Result& result) const {
    const double unit = scene_.target().unit;
    const Eigen::VectorXd parameters = unit * column_scales_.cwiseProduct(fit.parameters);
    result.parameters.assign(parameters.begin(), parameters.end());

    const Points moved = apply(jacobians_, fit.parameters, offset_);
    Moments moments;
    for (std::size_t k = 0; k < moved.size(); ++k) moments.add(points_[k], moved[k]);
    const Scatter scatter = moments.scatter();
    Pose affine;
    for (int row = 0; row < scene_.model().dimensions(); ++row) {
      affine.linear.row(row) = solve_semidefinite(scatter.xx, scatter.yx.row(row).transpose());
    }
    affine.shift = (moments.y - affine.linear * moments.x) / moments.count;
    result.transformation = scene_.to_user(affine);

    std::vector<Match> matches;
    for (const Pair& pair : fit.verdict.matching) {
      matches.push_back(
          {scene_.source().distinct.original[probes_[pair.source]],
           scene_.target().distinct.original[pair.target],
           square(unit) *
               (moved[pair.source] - scene_.target().points()[pair.target]).squaredNorm()});
    }
    result.overlap = static_cast<double>(matches.size()) / size_of(points_);
    report_matches(result, std::move(matches));
    report_verdict(result, fit.convincing, scene_, run_);
    end_stage(result, "custom_model", result.transformation, run_);
  }

  const Scene& scene_;
  const Options& options_;
  Run& run_;
  Vector3 offset_;
  SolverSets sets_;
  std::vector<int> probes_;
  Points points_;
  Points target_;
  /// Brings every column of J to one size, whatever the units of φ.
  Eigen::VectorXd column_scales_;
  Jacobians jacobians_;
  PointJudge judge_;
};

bool is_planar(const CustomModel& model, const PointView& source) {
  const Cloud cloud = read_cloud(source, "source", false, 2);
  const Points probes =
      pick(cloud.points(), spread_indices(size_of(cloud.points()), kMostFittedPoints));
  return std::all_of(probes.begin(), probes.end(), [&](const Vector3& point) {
    return evaluate(model, point + cloud.centre).row(2).isZero(0);
  });
}

}  // namespace

Result align_custom(const PointView& source, const PointView& target, const Options& options,
                    Run& run) {
  // The scenes share their coordinates, since every one of these models scales.
  const std::vector<Model> helpers =
      is_planar(*options.custom_model, source)
          ? std::vector<Model>{Model::similarity2d, Model::affine2d}
          : std::vector<Model>{Model::similarity3d, Model::yawscale3d, Model::scale3d};
  Options helper_options = options;
  std::optional<Scene> scene;
  std::vector<Candidate> starts;
  for (const Model helper : helpers) {
    helper_options.model = helper;
    scene.emplace(source, target, helper_options, run.workers());
    if (options.solver == Solver::published) break;
    Starts found(*scene, run);
    found.explore();
    constexpr int kStartsAModel = 4;
    const std::vector<Candidate> ranked = found.search().ranked();
    starts.insert(starts.end(), ranked.begin(),
                  ranked.begin() + std::min(size_of(ranked), kStartsAModel));
    starts.push_back({scene->guess(), {}});
  }
  return CustomAlignment(*scene, options, run).solve(starts);
}

}  // namespace pcl_ia
