#include "core/reference.h"
#include "simulation/building.h"

#include <pcl_ia_registration/multiview/link_checks.h>

namespace pcl_ia::test {
namespace {

using simulation::ScanSurvey;
using simulation::survey_building;

constexpr int kSurveyRays = 12000;

std::vector<Scan> scans_of(const std::vector<Cloud>& clouds) {
  std::vector<Scan> scans;
  scans.reserve(clouds.size());
  for (const Cloud& cloud : clouds) scans.push_back({detail::view_of_matrix(cloud)});
  return scans;
}

/// Over all pairs of the survey's scans, which are the result's first.
double worst_error(const ScanSurvey& survey, const ScanSetResult& result) {
  double worst = 0;
  for (std::size_t k = 0; k < survey.scans.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other)
      worst = std::max(worst, survey.error(k, result.scans[k].transformation, other,
                                           result.scans[other].transformation));
  }
  return worst;
}

TEST(ManyScans, ComeTogetherInTheFrameOfTheFirstOnAnyNumberOfThreads) {
  const ScanSurvey survey = survey_building(6, kSurveyRays, 1);
  Options options;
  options.threads = 1;
  const ScanSetResult result = align_all(survey.scans, options);
  EXPECT_EQ(result.groups, 1U);
  EXPECT_EQ(result.scans[0].transformation, Transform::Identity());
  EXPECT_LT(worst_error(survey, result), 0.015);
  EXPECT_GT(result.joins.size(), 5U) << "there is no loop";
  for (const Join& join : result.joins) {
    EXPECT_LT(survey.error(join.source, join.transformation, join.target, Transform::Identity()),
              0.1);
    EXPECT_TRUE(join.confidence >= options.min_confidence && join.overlap > 0 &&
                join.information.trace() > 0);
  }
  options.threads = 3;
  EXPECT_EQ(align_all(survey.scans, options).scans.back().transformation,
            result.scans.back().transformation);
}

TEST(ManyScans, KeepToALevelledModelAndToSurveyCoordinates) {
  ScanSurvey survey = survey_building(4, kSurveyRays, 2, Model::yaw3d);
  const Eigen::Translation3d far(5412345.678, 612345.123, 301);
  survey.scans[1] = Eigen::Affine3d(far) * survey.scans[1];
  survey.poses[1] = survey.poses[1] * far.inverse();
  Options options;
  options.model = Model::yaw3d;
  const ScanSetResult result = align_all(survey.scans, options);
  EXPECT_LT(worst_error(survey, result), 0.015);
  for (const PlacedScan& scan : result.scans) EXPECT_NEAR(scan.transformation(2, 2), 1, 1e-12);
}

TEST(ManyScans, JoinInThePlane) {
  ScanSurvey survey;
  Random random(1);
  const Cloud points = random.uniform_points(300, 2);
  for (Eigen::Index k = 0; k < 4; ++k) {
    survey.poses.push_back(random.motion(Model::rigid2d, 1));
    survey.scans.emplace_back(survey.poses.back().inverse() *
                              Cloud(points.middleCols(30 * k, 200)));
  }
  Options options;
  options.model = Model::rigid2d;
  const ScanSetResult result = align_all(survey.scans, options);
  EXPECT_EQ(result.groups, 1U);
  EXPECT_LT(worst_error(survey, result), 1e-3);
}

TEST(ManyScans, OfTwoPlacesOrOfNothingStayApart) {
  const ScanSurvey survey = survey_building(3, kSurveyRays, 3);
  std::vector<Cloud> clouds = survey.scans;
  clouds.emplace_back(3, 0);
  for (const Cloud& cloud : survey_building(2, kSurveyRays, 4).scans) clouds.push_back(cloud);
  clouds.emplace_back(Vector3::Ones() * Eigen::RowVectorXd::LinSpaced(9, 0, 1));
  const ScanSetResult result = align_all(clouds);
  std::vector<std::size_t> groups;
  for (const PlacedScan& scan : result.scans) groups.push_back(scan.group);
  EXPECT_EQ(groups, (std::vector<std::size_t>{0, 0, 0, 1, 2, 2, 3}));
  EXPECT_LT(worst_error(survey, result), 0.015);
  EXPECT_EQ(result.scans[4].transformation, Transform::Identity());
  EXPECT_NE(result.scans[3].message.find("empty"), std::string::npos) << result.scans[3].message;
  EXPECT_NE(result.scans[6].message.find("collinear"), std::string::npos);
}

TEST(ManyScans, TakeGuessesAndKeepWhatIsPlacedWhenCancelled) {
  const ScanSurvey survey = survey_building(6, kSurveyRays, 5);
  std::vector<Scan> scans = scans_of(survey.scans);
  Random random(1);
  for (std::size_t k = 0; k < scans.size(); ++k)
    scans[k].guess =
        (Eigen::Translation3d(0.05 * random.normal_points(1)) * survey.poses[k]).matrix();
  Options options;
  options.search = Search::local;
  EXPECT_LT(worst_error(survey, align_all(scans, options)), 0.015);

  options.progress = [](const Progress& progress) { return progress.scan_groups.size() != 6; };
  const ScanSetResult cut = align_all(scans, options);
  EXPECT_EQ(cut.stop_reason, StopReason::cancelled);
  EXPECT_LT(cut.groups, 6U);
  EXPECT_GE(cut.joins.size() + cut.groups, 6U);
}

TEST(ManyScans, LoopsAndFreeSpaceExposeAWrongLink) {
  const ScanSurvey survey = survey_building(4, kSurveyRays, 6);
  const std::vector<Scan> given = scans_of(survey.scans);
  const Options options;
  pcl_ia::Run run(options);
  const ScanSet scans(given, options, run);
  const auto link = [&](int source, int target, double off) {
    const Eigen::Affine3d truth =
        survey.poses[target].inverse() * Eigen::Translation3d(off, 0, 0) * survey.poses[source];
    const Pose pose{truth.linear(),
                    scans[target].cloud.to_working(truth * scans[source].cloud.survey().centre())};
    return ScanLink{{static_cast<std::size_t>(source), static_cast<std::size_t>(target),
                     truth.matrix(), 1, 0.5},
                    pose,
                    true};
  };
  PoseGraph graph(scans);
  graph.add(link(0, 1, 0));
  graph.add(link(2, 3, 0));
  EXPECT_FALSE(is_contradicted(scans, graph, link(1, 2, 0), run.workers()));
  EXPECT_TRUE(is_contradicted(scans, graph, link(1, 2, 1.2), run.workers()));

  graph.add(link(1, 2, 2));
  EXPECT_EQ(graph.bridges().size(), 3U);
  for (const auto& [source, target] : {std::pair{0, 2}, {0, 3}, {1, 3}})
    graph.add(link(source, target, 0));
  graph.relax();
  EXPECT_EQ(graph.links().size(), 5U);
  EXPECT_TRUE(graph.bridges().empty());
  EXPECT_LT(scans[1].spread.distance(graph.between(1, 2), link(1, 2, 0).pose), 0.001);
}

TEST(ManyScans, RefuseWhatIsForOnePairByName) {
  Random random(1);
  const std::vector<Cloud> clouds(3, random.uniform_points(50));
  const auto message_of = [&](const std::function<void(Options&, std::vector<Scan>&)>& spoil) {
    Options options;
    std::vector<Scan> scans = scans_of(clouds);
    spoil(options, scans);
    const ScanSetResult result = align_all(scans, options);
    EXPECT_TRUE(result.failed() && result.groups == scans.size() &&
                result.scans.size() == scans.size());
    return result.message;
  };
  EXPECT_EQ(message_of([](Options& options, auto&) {
              options.model = Model::similarity3d;
            }).rfind("model is similarity3d", 0),
            0U);
  EXPECT_EQ(message_of([](Options& options, auto&) {
              options.certify = true;
            }).rfind("certify is set", 0),
            0U);
  EXPECT_EQ(message_of([](Options&, auto& scans) {
              scans[1].guess = Transform::Zero();
            }).rfind("scan 1: the guess", 0),
            0U);
  EXPECT_EQ(message_of([](Options&, auto& scans) { scans.clear(); }), "there are no scans");
}

}  // namespace
}  // namespace pcl_ia::test
