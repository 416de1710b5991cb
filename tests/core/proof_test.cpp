#include "core/tiny_problems.h"
#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/splitting/cell_bound.h>
#include <pcl_ia_registration/splitting/partition.h>

#include <map>

namespace pcl_ia::test {
namespace {

constexpr int kTinyProblems = 200;
/// The error of the enumeration itself.
constexpr double kOracleError = 1e-11;

const std::vector<TinyProblem>& tiny_problems(Model model) {
  static std::map<Model, std::vector<TinyProblem>> made;
  std::vector<TinyProblem>& problems = made[model];
  while (size_of(problems) < kTinyProblems)
    problems.push_back(tiny_problem(model, size_of(problems)));
  return problems;
}

/// Whether a box holds a pose, whose parameters are worked out here anew.
bool holds(const ParameterBox& box, const MotionModel& model, const Pose& pose) {
  const ModelTraits& traits = model.traits();
  std::vector<double> parameters;
  if (traits.linear) {
    for (const Matrix3& basis : traits.generators)
      parameters.push_back(basis.cwiseProduct(pose.linear).sum() / basis.squaredNorm());
  } else if (traits.turning == Turning::about_z) {
    parameters = {std::atan2(pose.linear(1, 0), pose.linear(0, 0))};
  } else {
    const double scale = pose.linear.col(0).norm();
    const Eigen::AngleAxisd turn(pose.linear / scale);
    const Vector3 vector = turn.angle() * turn.axis();
    parameters = {vector.x(), vector.y(), vector.z(), scale};
  }
  const auto within = [](const Interval& interval, double value) {
    return std::abs(value - interval.centre) <= interval.half + 1e-13;
  };
  bool inside = true;
  for (std::size_t k = 0; k < traits.generators.size(); ++k)
    inside = inside && within(box.linear[k], parameters[k]);
  for (int axis = 0; axis < 3; ++axis) inside = inside && within(box.shift[axis], pose.shift[axis]);
  return inside;
}

/// Follows the cells that hold the true optimum down to a point, and returns their highest bound.
/// This is where a bound that is too tight shows, even if a search would find the optimum anyway.
std::optional<double> bound_at_optimum(Model name, const TinyProblem& problem,
                                       const Kernels& cell_kernels, double hope,
                                       int matches = TinyProblem::kMatches) {
  const ModelPtr model = make_model(name, problem.scales);
  const auto objective = make_objective(*model, problem.source, problem.target, matches);
  const double threshold = hope * problem.optimum.energy + 1e-9;
  const std::optional<ParameterBox> domain =
      search_domain(*objective, *model, problem.optimum.energy);
  if (!domain || !holds(*domain, *model, problem.optimum.pose)) return std::nullopt;
  CellBound bound(*objective, *model, cell_kernels);
  Cell cell = bound.root(*domain);
  for (int depth = 0; depth < 6 * model->degrees_of_freedom() && cell.bound < threshold; ++depth) {
    const Family parts = bound.split(cell, threshold);
    if (parts.empty()) break;
    const auto holder = std::find_if(parts.begin(), parts.end(), [&](const Cell& part) {
      return holds(part.box, *model, problem.optimum.pose);
    });
    if (holder == parts.end()) return kInfinity;
    cell = *holder;
  }
  return cell.bound;
}

void too_tight_floors(const FamilyArrays& family, const PointArrays& points,
                      const FamilyPairs& list, const FamilyFloors& floors) {
  FamilyArrays shrunk = family;
  for (int member = 0; member < kFamilySize; ++member) {
    for (auto& row : shrunk.spread) row[3].of[member] *= 0.5F;
    shrunk.ball.of[member] *= 0.5F;
  }
  portable_kernels().family_floors(shrunk, points, list, floors);
}

class Proof : public ::testing::TestWithParam<Model> {};
class LargerProof : public Proof {};

TEST_P(Proof, NoCellBoundExceedsTheOptimumThatItHolds) {
  for (const TinyProblem& problem : tiny_problems(GetParam())) {
    SCOPED_TRACE(&problem - tiny_problems(GetParam()).data());
    const double optimum = problem.optimum.energy;
    const std::optional<double> tight = bound_at_optimum(GetParam(), problem, kernels(), 0.999);
    EXPECT_TRUE(tight || problem.degenerate) << "the domain misses the optimum";
    if (!tight) continue;
    EXPECT_GE(*tight, problem.degenerate ? 0 : 0.999 * optimum);
    EXPECT_LE(bound_at_optimum(GetParam(), problem, kernels(), 1.0001),
              optimum * (1 + 1e-9) + kOracleError);
    EXPECT_LE(bound_at_optimum(GetParam(), problem, portable_kernels(), 1.5),
              optimum * (1 + 1e-9) + kOracleError);
  }
}

// Coarse cells forget pairs that are far longer than the mean, and fine ones must find them again.
TEST_P(LargerProof, AMatchBeyondTheHorizonStillCounts) {
  constexpr int kMatches = 24;
  const ModelPtr model = make_model(GetParam());
  for (int seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Cloud source = random.uniform_points(kMatches, model->dimensions());
    Cloud target = random.motion(GetParam(), 0.3) * source +
                   1e-4 * random.normal_points(kMatches, model->dimensions());
    target(0, 0) += 0.01;
    TinyProblem problem;
    problem.source = points_of(source);
    problem.target = points_of(target);
    Moments moments;
    for (int k = 0; k < kMatches; ++k) moments.add(problem.source[k], problem.target[k]);
    problem.optimum.pose = model->fit(moments);
    const double optimum = (cloud_of(problem.optimum.pose(problem.source)) - target).squaredNorm();
    problem.optimum.energy = optimum;
    EXPECT_GE(bound_at_optimum(GetParam(), problem, kernels(), 0.999, kMatches), 0.999 * optimum);
    EXPECT_LE(bound_at_optimum(GetParam(), problem, kernels(), 1.01, kMatches),
              optimum * (1 + 1e-9) + kOracleError);
  }
}

TEST_P(Proof, ABoundMadeTooTightIsCaught) {
  Kernels faulty = portable_kernels();
  faulty.family_floors = too_tight_floors;
  const std::vector<TinyProblem>& problems = tiny_problems(GetParam());
  EXPECT_TRUE(std::any_of(problems.begin(), problems.end(), [&](const TinyProblem& problem) {
    return bound_at_optimum(GetParam(), problem, faulty, 1.5).value_or(0) >
           problem.optimum.energy * (1 + 1e-9) + kOracleError;
  }));
}

TEST_P(Proof, SplittingIsSoundWhereverItStops) {
  int proofs = 0;
  for (int seed = 0; seed < kTinyProblems; ++seed) {
    SCOPED_TRACE(seed);
    const TinyProblem& problem = tiny_problems(GetParam())[seed];
    const double optimum = problem.optimum.energy + kOracleError;
    Options options;
    options.progress = [&](const Progress& progress) {
      EXPECT_LE(progress.lower_bound, optimum);
      return true;
    };
    const ModelPtr model = make_model(GetParam(), problem.scales);
    const auto objective =
        make_objective(*model, problem.source, problem.target, TinyProblem::kMatches);
    pcl_ia::Run run(options);
    SolverState state(*objective, AssignmentBackend::shortest_paths, run);
    const Matching poor{{0, 3}, {1, 2}, {2, 1}, {3, 0}};
    state.offer({poor, objective->energy_of(poor)});
    PartitionSettings settings;
    settings.exact_energy = kOracleError;
    settings.trust_incumbent = seed % 5 == 0;
    settings.most_effort = seed % 40 == 1 ? 100000000 : 300000;
    // Seven parameters take too long to close at 1%.
    settings.gap = model->degrees_of_freedom() > 6 ? 0.9 : 0.01;
    if (split_parameter_space(state, *model, settings) == StopReason::gap_closed) {
      EXPECT_LE(state.best().energy * (1 - settings.gap), optimum);
      ++proofs;
    }
    EXPECT_LE(state.lower_bound(), optimum);
  }
  EXPECT_GT(proofs, 0);
}

TEST_P(Proof, CertifiesTheEnumeratedOptimum) {
  for (int seed = 0; seed < kTinyProblems / 2; ++seed) {
    SCOPED_TRACE(seed);
    const TinyProblem& problem = tiny_problems(GetParam())[seed];
    Options options;
    options.model = GetParam();
    options.matches = TinyProblem::kMatches;
    options.min_scale = problem.scales.min;
    options.max_scale = problem.scales.max;
    options.certify = true;
    options.effort = Effort::fast;
    const Result result = align(cloud_of(problem.source), cloud_of(problem.target), options);
    const double optimum = problem.optimum.energy;
    EXPECT_TRUE(result.certified) << result.stop_reason << " " << result.message;
    EXPECT_LE(result.lower_bound, optimum + kOracleError);
    EXPECT_NEAR(result.energy, optimum, 0.01 * optimum + 1e-9);
    EXPECT_NEAR(4 * square(result.rmse), optimum, 0.01 * optimum + 1e-9)
        << "the pose is not the optimum's";
  }
}

TEST_P(LargerProof, AnExactFitCertifiesAtOnce) {
  Random random(10);
  Case pair;
  pair.model = GetParam();
  pair.source = pair.target = random.uniform_points(40, simulation::dimensions_of(GetParam()));
  pair.displace(random);
  const Result result = solve(pair);
  EXPECT_TRUE(result.certified);
  EXPECT_EQ(result.stop_reason, StopReason::exact_fit);
  EXPECT_EQ(result.problem.matches, 40U);
  EXPECT_EQ(result.work.cells, 0U);
}

TEST_P(Proof, TheDefaultPathFindsATinyOptimumUnasked) {
  for (int seed = 0; seed < 64; seed += 8) {
    const TinyProblem problem = tiny_problem(GetParam(), seed);
    Options options;
    options.model = GetParam();
    options.matches = TinyProblem::kMatches;
    const Result result = align(cloud_of(problem.source), cloud_of(problem.target), options);
    EXPECT_NEAR(4 * square(result.rmse), problem.optimum.energy, 1e-9) << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Models, Proof, ::testing::ValuesIn(models_of_tiny_problems()),
                         ::testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Models, LargerProof, ::testing::ValuesIn(all_models()),
                         ::testing::PrintToStringParamName());

TEST(Affine3dProof, NoCellBoundExceedsTheEnumeratedOptimum) {
  constexpr int kMatches = 5;
  int bounded = 0;
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    TinyProblem problem;
    problem.source = random_points(6, Model::affine3d, random);
    problem.target = random_points(5, Model::affine3d, random);
    problem.optimum = enumerated_optimum(Model::affine3d, problem.source, problem.target, kMatches);
    const auto bound = bound_at_optimum(Model::affine3d, problem, kernels(), 1.5, kMatches);
    const auto objective =
        make_objective(*make_model(Model::affine3d), problem.source, problem.target, kMatches);
    // Where the data bound the stretch at all, the domain holds the optimum.
    EXPECT_EQ(bound.has_value(),
              search_domain(*objective, *make_model(Model::affine3d), problem.optimum.energy)
                  .has_value());
    EXPECT_LE(bound.value_or(0), problem.optimum.energy * (1 + 1e-9) + kOracleError) << seed;
    bounded += bound ? 1 : 0;
  }
  EXPECT_GE(bounded, 6);
}

Options proving(std::size_t matches = 0) {
  Options options;
  options.certify = true;
  options.matches = matches;
  return options;
}

TEST(Certificate, CoversSevenRandomPoints) {
  for (const Model model : {Model::rigid2d, Model::similarity2d}) {
    Random random(11);
    const Case pair{model, random.uniform_points(7, 2), random.uniform_points(7, 2), {}, {}};
    const Result result = solve(pair, proving(5));
    EXPECT_TRUE(result.certified);
    EXPECT_NEAR(result.energy,
                enumerated_optimum(model, points_of(pair.source), points_of(pair.target), 5).energy,
                1e-9);
  }
}

TEST(Certificate, ClosesTheGapAlikeOnAnyNumberOfThreads) {
  Random random(12);
  const Case pair = simulation::disturbed_shape(simulation::random_shape(30, 2, random),
                                                Model::similarity2d, {0, 0.3}, random);
  Options options = proving(pair.matches);
  options.gap = 0.001;
  options.threads = 1;
  const Result result = solve(pair, options);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_TRUE(result.certified);
  EXPECT_EQ(result.stop_reason, StopReason::gap_closed);
  EXPECT_GE(result.lower_bound, 0.999 * result.energy);
  EXPECT_FALSE(result.problem.sampled);
  options.threads = 3;
  EXPECT_EQ(solve(pair, options).work.cells, result.work.cells);
}

TEST(Certificate, CoversAnAutomaticNumberOfMatches) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Case pair = simulation::disturbed_shape(simulation::random_shape(40, 2, random),
                                                  Model::rigid2d, {0.1, 0.3}, random);
    const Result result = solve(pair, proving());
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_TRUE(result.certified) << seed;
  }
}

TEST(Certificate, IsNotClaimedUnasked) {
  const Result result = solve(cluttered_shape(Model::similarity2d, 2));
  EXPECT_FALSE(result.certified);
  EXPECT_EQ(result.lower_bound, 0);
  EXPECT_GT(result.work.assignments, 0U);
}

TEST(Certificate, ACancelledProofKeepsItsAnswer) {
  const Case pair = simulation::displaced_scans(simulation::Subject::object, 8000, 1);
  Options options = proving();
  double closed = -1;
  options.progress = [&](const Progress& progress) {
    closed = progress.closed;
    return progress.work.cells < 2000;
  };
  const Result result = solve(pair, options);
  EXPECT_EQ(result.stop_reason, StopReason::cancelled);
  EXPECT_TRUE(is_right(pair, result));
  EXPECT_FALSE(result.certified);
  EXPECT_TRUE(result.problem.sampled);
  EXPECT_LE(result.lower_bound, result.energy);
  EXPECT_TRUE(closed >= 0 && closed < 1);
}

TEST(Certificate, CoversAnExactCopyOfALargeCloud) {
  Case pair = simulation::displaced_scans(simulation::Subject::object, 8000, 2);
  pair.target = pair.truth * pair.source;
  const Result result = solve(pair, proving());
  EXPECT_TRUE(result.certified);
  EXPECT_FALSE(result.problem.sampled);
  EXPECT_EQ(result.problem.matches, static_cast<std::size_t>(pair.source.cols()));
}

}  // namespace
}  // namespace pcl_ia::test
