// What programs written against release 0.1 may rely on. Never change a line here; only add.

#include <pcl_ia_registration/align.h>

#include <gtest/gtest.h>

#include <type_traits>

namespace pcl_ia::test {
namespace {

template <typename Enum>
::testing::AssertionResult count_from_zero(std::initializer_list<Enum> values) {
  int expected = 0;
  for (const Enum value : values) {
    if (static_cast<int>(value) != expected++)
      return ::testing::AssertionFailure() << "enumerator " << expected - 1 << " has moved";
  }
  return ::testing::AssertionSuccess();
}

template <typename Type, typename Field>
constexpr bool is_a(const Field& /*field*/) {
  return std::is_same_v<Type, Field>;
}

TEST(Released, EnumeratorsKeepTheirValuesAndNames) {
  const std::initializer_list<Model> models{
      Model::rigid3d, Model::similarity3d, Model::yaw3d,        Model::yawscale3d,
      Model::scale3d, Model::rigid2d,      Model::similarity2d, Model::affine2d};
  const std::initializer_list<StopReason> reasons{
      StopReason::not_run,       StopReason::epsilon_reached, StopReason::work_budget,
      StopReason::facet_limit,   StopReason::numerical_limit, StopReason::exact_fit,
      StopReason::gap_closed,    StopReason::time_limit,      StopReason::cancelled,
      StopReason::invalid_input, StopReason::failure};
  EXPECT_TRUE(count_from_zero(models));
  EXPECT_TRUE(count_from_zero(reasons));
  EXPECT_TRUE(count_from_zero({Solver::standard, Solver::published}));
  EXPECT_TRUE(count_from_zero({Effort::fast, Effort::standard, Effort::thorough}));
  EXPECT_TRUE(count_from_zero({AssignmentBackend::shortest_paths, AssignmentBackend::lemon}));
  std::string names;
  for (const Model model : models) {
    names += name_of(model) + std::string(" ");
    EXPECT_EQ(model_named(name_of(model)), model);
    EXPECT_EQ(all_models().at(static_cast<std::size_t>(model)), model);
  }
  for (const StopReason reason : reasons) names += name_of(reason) + std::string(" ");
  EXPECT_EQ(names,
            "rigid3d similarity3d yaw3d yawscale3d scale3d rigid2d similarity2d affine2d not_run "
            "epsilon_reached work_budget facet_limit numerical_limit exact_fit gap_closed "
            "time_limit cancelled invalid_input failure ");
}

// Braces fill fields in order, so these fail if one is put anywhere but at the end.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

TEST(Released, OptionsKeepTheirOrder) {
  const std::atomic<bool> flag{false};
  const Refinement refinement{
      3, 4.5, true,
      [](const Transform& pose, double /*gate*/, std::vector<Match>& /*matches*/) {
        return std::optional<Transform>(pose);
      },
      [](const Transform& /*pose*/, const std::vector<Match>& /*matches*/) { return true; }};
  const CustomModel custom{
      2, [](const Eigen::Vector3d& /*x*/, Eigen::Map<Eigen::Matrix3Xd> j) { j.setOnes(); }};
  const auto watch = [](const Progress& /*progress*/) { return true; };
  // clang-format off
  const Options o{Model::yaw3d, custom, 1, 2, 3, 4, 5 * Transform::Identity(), 6, 7, Effort::fast,
                  Solver::published, 8, 9, AssignmentBackend::lemon, true, 10, refinement, 11, 12,
                  watch, &flag};
  // clang-format on
  const std::vector<double> numbers{o.min_scale,
                                    o.max_scale,
                                    static_cast<double>(o.matches),
                                    o.overlap,
                                    o.guess(0, 0),
                                    o.max_rotation,
                                    o.max_translation,
                                    o.epsilon,
                                    static_cast<double>(o.max_facets),
                                    o.gap,
                                    static_cast<double>(o.threads),
                                    o.time_limit};
  EXPECT_EQ(numbers, std::vector<double>({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}));
  EXPECT_TRUE(o.model == Model::yaw3d && o.effort == Effort::fast &&
              o.solver == Solver::published && o.assignment == AssignmentBackend::lemon);
  EXPECT_TRUE(o.certify && o.progress && o.cancel == &flag);
  EXPECT_TRUE(o.custom_model->parameters == 2 && o.custom_model->jacobian);
  EXPECT_TRUE(o.refinement.max_iterations == 3 && o.refinement.max_distance == 4.5 &&
              o.refinement.reciprocal && o.refinement.revise && o.refinement.finished);
}

TEST(Released, ResultsKeepTheirOrder) {
  const Transform pose = 2 * Transform::Identity();
  // clang-format off
  const Result r{pose, true, false, 1, {{pose, 2}}, StopReason::failure, "why", 3, 4, {{5, 6, 7}}, 8,
                 {9, 10, 11, true}, 12, 13, true, {14}, 15, {{"stage", 16, pose}}, {17, 18, 19}};
  const Progress p{"stage", 1, 2, 3, 4, {5, 6, 7}, pose, {{8, 9, 10}}};
  // clang-format on
  EXPECT_TRUE(r.transformation == pose && r.converged && !r.ambiguous && r.free_directions == 1);
  EXPECT_TRUE(r.runners_up[0].transformation == pose && r.runners_up[0].relative_score == 2);
  EXPECT_TRUE(r.stop_reason == StopReason::failure && r.failed() && r.message == "why");
  EXPECT_TRUE(r.overlap == 3 && r.rmse == 4 && r.iterations == 8);
  EXPECT_TRUE(r.matches[0].source == 5 && r.matches[0].target == 6 &&
              r.matches[0].squared_distance == 7);
  EXPECT_TRUE(r.problem.source_size == 9 && r.problem.target_size == 10 &&
              r.problem.matches == 11 && r.problem.sampled);
  EXPECT_TRUE(r.energy == 12 && r.lower_bound == 13 && r.certified && r.parameters[0] == 14);
  EXPECT_TRUE(r.seconds == 15 && r.stages[0].name == "stage" && r.stages[0].seconds == 16 &&
              r.stages[0].transformation == pose);
  EXPECT_TRUE(r.work.assignments == 17 && r.work.facets == 18 && r.work.cells == 19);
  EXPECT_TRUE(p.stage == std::string("stage") && p.seconds == 1 && p.energy == 2 &&
              p.lower_bound == 3 && p.closed == 4 && p.work.cells == 7 &&
              p.transformation == pose && p.matches[0].target == 9);
  EXPECT_TRUE((is_a<Eigen::Matrix<double, 4, 4, Eigen::DontAlign>>(r.transformation)));
  EXPECT_TRUE(is_a<std::size_t>(r.matches[0].source) && is_a<std::uint64_t>(r.work.cells) &&
              is_a<int>(r.iterations) && is_a<std::vector<double>>(r.parameters));
}

TEST(Released, EveryFormOfAlignIsStillThere) {
  Eigen::Matrix3Xd source(3, 20);
  for (Eigen::Index k = 0; k < source.size(); ++k) source(k) = std::sin(k * k);
  const Eigen::Matrix3Xd target = source.array() + 5;
  const Eigen::Matrix3Xf floats = source.cast<float>();
  const PointView view{floats.data(), nullptr, 20, 3};
  EXPECT_TRUE(view.floats == floats.data() && view.doubles == nullptr && view.size == 20 &&
              view.stride == 3);
  for (const Result& result :
       {align(source, target), align(source, target, Options()), align(source, target, {}),
        align(floats, Eigen::Matrix3Xf(target.cast<float>())),
        align(view, PointView{nullptr, target.data(), 20}),
        align({floats.data(), nullptr, 20}, {nullptr, target.data(), 20, 3})}) {
    EXPECT_TRUE(result.converged);
    EXPECT_NEAR(result.transformation(1, 3), 5, 1e-5);
  }
}

#pragma GCC diagnostic pop

TEST(Released, DefaultsStay) {
  const Options o;
  EXPECT_TRUE(o.model == Model::rigid3d && !o.custom_model && o.effort == Effort::standard &&
              o.solver == Solver::standard && !o.certify && o.guess.isIdentity(0));
  EXPECT_TRUE(o.min_scale == 0 && o.matches == 0 && o.overlap == 0 && o.threads == 0);
  EXPECT_TRUE(o.epsilon == 0.3 && o.gap == 0.01 && o.max_facets == 500000 &&
              o.refinement.max_iterations == 10);
  for (const double limit :
       {o.max_scale, o.max_rotation, o.max_translation, o.time_limit, o.refinement.max_distance})
    EXPECT_TRUE(std::isinf(limit));
}

}  // namespace
}  // namespace pcl_ia::test
