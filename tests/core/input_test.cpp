#include "core/reference.h"
#include "simulation/scans.h"

#include <future>

namespace pcl_ia::test {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

/// Seeds 0 and 1 are scans; the others are sparse shapes.
class Invariance : public ::testing::TestWithParam<int> {
 protected:
  /// Checks a changed case against the first answer, taken through the same changes.
  void expect_same(const Case& changed, const Eigen::Affine3d& source_change,
                   const Eigen::Affine3d& target_change, double share) const {
    Case expected = changed;
    expected.truth =
        target_change * Eigen::Affine3d(first.transformation) * source_change.inverse();
    expected.probes = source_change * pair.probes;
    expected.tolerance = share * pair.tolerance * target_change(0, 0);
    EXPECT_TRUE(is_right(expected, solve(changed)));
  }

  Random random{static_cast<std::uint64_t>(GetParam())};
  Case pair =
      GetParam() < 2
          ? simulation::displaced_scans(static_cast<simulation::Subject>(GetParam()), 8000, 1)
          : cluttered_shape(GetParam() == 2 ? Model::rigid3d : Model::scale3d, GetParam());
  Result first = solve(pair);
  const Eigen::Affine3d unchanged = Eigen::Affine3d::Identity();
};

TEST_P(Invariance, ToThreadsAndRuns) {
  ASSERT_TRUE(is_right(pair, first));
  std::vector<std::future<Result>> runs;
  for (const unsigned threads : {1, 2, 5}) {
    Options options;
    options.threads = threads;
    runs.push_back(
        std::async(std::launch::async, [this, options] { return solve(pair, options); }));
  }
  for (std::future<Result>& run : runs) {
    const Result again = run.get();
    EXPECT_EQ(again.transformation, first.transformation);
    EXPECT_EQ(again.energy, first.energy);
  }
}

TEST_P(Invariance, ToUnits) {
  for (const double unit : {1e-6, 1000.0}) {
    const Eigen::Affine3d change(Eigen::Scaling(unit));
    expect_same({pair.model, unit * pair.source, unit * pair.target, {}, {}}, change, change, 1e-6);
  }
  EXPECT_NEAR(solve({pair.model, 1000 * pair.source, 1000 * pair.target, {}, {}}).energy,
              1e6 * first.energy, first.energy);
}

TEST_P(Invariance, ToSurveyOffsets) {
  const Eigen::Affine3d east(Eigen::Translation3d(1e7, -5e6, 300));
  const Eigen::Affine3d north(Eigen::Translation3d(-2e6, 1e7, 1e7));
  expect_same({pair.model, east * pair.source, north * pair.target, {}, {}}, east, north, 0.01);
}

TEST_P(Invariance, ToInvalidPoints) {
  Case holed = pair;
  for (Cloud* cloud : {&holed.source, &holed.target}) {
    Cloud wider = random.normal_points(2 * cloud->cols());
    const std::array<double, 4> faults{kNan, kInfinity, -kInfinity,
                                       std::numeric_limits<float>::max()};
    for (Eigen::Index k = 0; k < cloud->cols(); ++k) {
      wider(k % 3, 2 * k) = faults[k % 4];
      wider.col(2 * k + 1) = cloud->col(k);
    }
    *cloud = wider;
  }
  const Result result = solve(holed);
  EXPECT_EQ(result.transformation, first.transformation);
  ASSERT_EQ(result.matches.size(), first.matches.size());
  EXPECT_EQ(result.matches.back().source, 2 * first.matches.back().source + 1);
  EXPECT_EQ(result.matches.back().target, 2 * first.matches.back().target + 1);
}

TEST_P(Invariance, ToPointOrder) {
  expect_same({pair.model, random.shuffled(pair.source), random.shuffled(pair.target), {}, {}},
              unchanged, unchanged, 0.2);
}

TEST_P(Invariance, ToStrayPointsAndPilesAtTheOrigin) {
  Case spoiled = pair;
  for (Cloud* cloud : {&spoiled.source, &spoiled.target}) {
    const Eigen::Index size = cloud->cols();
    cloud->conservativeResizeLike(Cloud::Zero(3, 3 * size + 3));
    cloud->middleCols<3>(size) = random.normal_points(3) * Vector3(1e3, 1e5, 1e30).asDiagonal();
  }
  expect_same(spoiled, unchanged, unchanged, 0.2);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Invariance, ::testing::Range(0, 4));

::testing::AssertionResult is_refused(const Result& result, const std::string& cause,
                                      const Transform& guess = Transform::Identity()) {
  return ::testing::AssertionResult(result.stop_reason == StopReason::invalid_input &&
                                    !result.converged && result.transformation == guess &&
                                    result.message.find(cause) != std::string::npos)
         << result.stop_reason << ": " << result.message;
}

TEST(BadInput, CloudsAreRefusedByNameAndCause) {
  Random random(1);
  const Cloud good = random.normal_points(50);
  const Cloud line = Vector3(1, 2, 3) * Eigen::RowVectorXd::LinSpaced(5000, -1, 1);
  const std::vector<std::pair<Cloud, std::string>> faults{
      {Cloud(3, 0), "cloud is empty"},
      {good.leftCols(1), "cloud has too few points: 1 of its 1"},
      {Cloud::Constant(3, 9, kNan), "cloud has too few points: 0 of its 9"},
      {Cloud::Constant(3, 5000, 2.5), "cloud's points are all equal"},
      {line, "cloud is collinear"},
      {(line.array() + 100).cast<float>().cast<double>(), "cloud is collinear"}};
  for (const auto& [cloud, cause] : faults) {
    EXPECT_TRUE(is_refused(align(cloud, good), "source " + cause));
    EXPECT_TRUE(is_refused(align(good, cloud), "target " + cause));
  }
  EXPECT_TRUE(is_refused(align(1e9 * good, good), "check their units"));
  EXPECT_TRUE(is_refused(align(PointView{nullptr, nullptr, 5}, PointView{nullptr, good.data(), 50}),
                         "source cloud is null"));
}

TEST(BadInput, OptionsAreRefusedByNameValueAndRule) {
  const Case pair = cluttered_shape(Model::similarity3d, 1);
  const auto with = [&](const auto& change) {
    Options options;
    change(options);
    return solve(pair, options);
  };
  EXPECT_TRUE(is_refused(with([](Options& o) { o.matches = 500; }),
                         "matches is 500, but must be at most the 112"));
  EXPECT_TRUE(
      is_refused(with([](Options& o) { o.matches = 2; }), "matches is 2, but must be at least 3"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.overlap = 1.5; }), "overlap is 1.5"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.overlap = kNan; }), "overlap is nan"));
  EXPECT_TRUE(
      is_refused(with([](Options& o) { o.overlap = 0.5, o.matches = 9; }), "only one of them"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.min_scale = 2, o.max_scale = 1; }),
                         "scale range is empty"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.guess(1, 3) = kNan; }),
                         "guess has an entry that is not finite"));
  Transform projective = Transform::Identity();
  projective(3, 0) = 1;
  EXPECT_TRUE(is_refused(with([&](Options& o) { o.guess = projective; }), "last row", projective));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.within = 1; }), "without certify"));
  EXPECT_TRUE(
      is_refused(with([](Options& o) { o.certify = true, o.within = -1; }), "within is -1"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.max_origin_translation = -1; }),
                         "max_origin_translation is -1"));
  EXPECT_TRUE(
      is_refused(with([](Options& o) { o.search = Search::local, o.solver = Solver::concave; }),
                 "search is not global"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.target_sensor.normals.size = 3; }),
                         "target_sensor.normals has 3"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.gap = 0; }), "gap is 0"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.epsilon = -1; }), "epsilon is -1"));
  EXPECT_TRUE(is_refused(with([](Options& o) { o.time_limit = -1; }), "time_limit is -1"));
  EXPECT_TRUE(is_right(pair, with([](Options& o) { o.guess.topLeftCorner<3, 3>().setZero(); })));
  EXPECT_TRUE(is_right(pair, with([](Options& o) { o.guess(0, 3) = 1e200; })));
}

TEST(BadInput, NoCloudBreaksAnyModel) {
  Random random(2);
  for (int trial = 0; trial < 160; ++trial) {
    Case pair;
    pair.model = all_models()[trial % all_models().size()];
    for (Cloud* cloud : {&pair.source, &pair.target}) {
      *cloud = random.normal_points(2 + random.below(trial % 5 == 0 ? 700 : 12));
      if (random.below(3) == 0) *cloud = cloud->array().round();
      if (random.below(3) == 0) cloud->row(random.below(3)) *= std::pow(10, -random.below(20));
      if (random.below(3) == 0)
        cloud->leftCols(cloud->cols() / 2) *= std::pow(10, random.below(24) - 12);
      if (random.below(4) == 0) *cloud *= std::pow(10, random.below(60) - 30);
    }
    Options options;
    options.effort = Effort::fast;
    const Result result = solve(pair, options);
    EXPECT_NE(result.stop_reason, StopReason::failure) << trial << ": " << result.message;
    EXPECT_TRUE(result.transformation.allFinite() && std::isfinite(result.energy + result.rmse))
        << trial;
    EXPECT_EQ(result.message.empty(), result.converged) << trial;
  }
}

TEST(Stopping, ByFlagCallbackOrClockStillGivesAPose) {
  const Case pair = simulation::displaced_scans(simulation::Subject::room, 8000, 1);
  const std::atomic<bool> raised{true};
  std::array<Options, 3> options;
  options[0].cancel = &raised;
  options[1].progress = [](const Progress& /*progress*/) { return false; };
  options[2].time_limit = 1e-9;
  for (int k = 0; k < 3; ++k) {
    const Result result = solve(pair, options[k]);
    EXPECT_EQ(result.stop_reason, k < 2 ? StopReason::cancelled : StopReason::time_limit);
    EXPECT_TRUE(!result.converged || is_right(pair, result));
    EXPECT_TRUE((result.transformation.topLeftCorner<3, 3>().isUnitary(1e-9)));
  }
}

TEST(Stopping, AThrowingCallbackIsAFailureNotACrash) {
  Options options;
  options.progress = [](const Progress& /*progress*/) -> bool {
    throw std::runtime_error("no more");
  };
  const Result result = solve(cluttered_shape(Model::rigid3d, 1), options);
  EXPECT_EQ(result.stop_reason, StopReason::failure);
  EXPECT_EQ(result.message, "no more");
}

TEST(Views, OfStridedFloatsNeedNoCopy) {
  const Case pair = cluttered_shape(Model::rigid3d, 5);
  const Eigen::Matrix4Xf source = pair.source.cast<float>().colwise().homogeneous();
  const Eigen::Matrix4Xf target = pair.target.cast<float>().colwise().homogeneous();
  EXPECT_TRUE(is_right(pair, align(source.topRows<3>(), target.topRows<3>())));
}

}  // namespace
}  // namespace pcl_ia::test
