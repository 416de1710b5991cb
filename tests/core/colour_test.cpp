#include "core/shapes_to_fit.h"

namespace pcl_ia::test {
namespace {

/// Three channels of random waves in space, with noise.
Eigen::Matrix3Xf paint(const Cloud& points, std::uint64_t seed, Random& noise) {
  Random random(seed);
  Cloud colours = 3 * noise.normal_points(points.cols());
  for (int wave = 0; wave < 30; ++wave) {
    const Vector3 way = 11 * random.normal_points(1);
    colours.row(wave % 3).array() += 15 * ((way.transpose() * points).array() + wave).sin();
  }
  return (colours.array() + 128).cast<float>();
}

/// Two views that share half of a surface, under unlike exposures.
struct PaintedViews {
  explicit PaintedViews(const Patch& patch) {
    Random random(1);
    const auto from = [&](double first) {
      return scan_of([&](double u, double v) { return patch(first + 2 * u / 3, v); }, 15000, 0.001,
                     random);
    };
    pair.probes = pair.source = from(0);
    pair.target = from(1.0 / 3);
    pair.tolerance = 0.01;
    source = 0.6F * paint(pair.source, 2, random).array() + 20;
    target = paint(pair.target, 2, random);
    unrelated = paint(pair.target, 3, random);
    pair.displace(random);
  }

  Result solve_with(const ColourView& of_source, const ColourView& of_target,
                    Options options = {}) const {
    options.source_colours = of_source;
    options.target_colours = of_target;
    return solve(pair, options);
  }

  Case pair;
  Eigen::Matrix3Xf source;
  Eigen::Matrix3Xf target;
  Eigen::Matrix3Xf unrelated;
};

Vector3 on_a_wall(double u, double v) {
  return {3 * u, 0, 2 * v};
}

Vector3 on_a_pipe(double u, double v) {
  return {0.5 * std::cos(4 * u), 0.5 * std::sin(4 * u), 2 * v};
}

TEST(Colours, FixWhatAWallOrAPipeLeavesFreeWithNoGuess) {
  for (const auto& patch : {on_a_wall, on_a_pipe}) {
    PaintedViews views(patch);
    for (int k = 0; k < views.source.cols(); k += 7) views.source(k % 3, k) = std::nanf("");
    const Result result = views.solve_with(colours_of(views.source), colours_of(views.target));
    EXPECT_TRUE(is_right(views.pair, result));
    EXPECT_TRUE(result.used_colours);
    EXPECT_EQ(result.free_directions, 0);
    EXPECT_FALSE(result.ambiguous);
  }
}

TEST(Colours, MayBeAnIntensityOnEitherSide) {
  const PaintedViews views(on_a_wall);
  const Eigen::RowVectorXf source = views.source.colwise().sum() / 1000;
  const Eigen::RowVectorXf target = views.target.colwise().sum();
  EXPECT_TRUE(is_right(views.pair, views.solve_with(colours_of(source), colours_of(target))));
  EXPECT_TRUE(is_right(views.pair, views.solve_with(colours_of(source), colours_of(views.target))));
}

TEST(Colours, MayBeThoseOfAMeshsVertices) {
  const PaintedViews views(on_a_wall);
  TestMesh wall;
  wall.add(on_a_wall, 150);
  Random noise(5);
  const Eigen::Matrix3Xf of_vertices = paint(wall.vertices, 2, noise);
  Options options;
  options.source_colours = colours_of(views.source);
  options.target_colours = colours_of(of_vertices);
  EXPECT_TRUE(is_right(views.pair, align(views.pair.source, wall.mesh(), options)));
}

TEST(Colours, ThatAreConstantMissingUnrelatedOrIgnoredChangeNothing) {
  const PaintedViews views(on_a_wall);
  const Result plain = solve(views.pair);
  const Eigen::Matrix3Xf constant = Eigen::Matrix3Xf::Constant(3, views.target.cols(), 0.3F);
  const Eigen::Matrix3Xf missing = std::nanf("") * constant;
  const Eigen::Matrix3Xf speckle = Random(4).uniform_points(constant.cols()).cast<float>();
  Options ignoring;
  ignoring.ignore_colours = true;
  std::vector<Result> results{
      views.solve_with(colours_of(views.source), colours_of(views.target), ignoring)};
  for (const ColourView& view : {colours_of(constant), colours_of(missing), colours_of(speckle),
                                 colours_of(views.unrelated), ColourView()})
    results.push_back(views.solve_with(colours_of(views.source), view));
  for (std::size_t k = 0; k < results.size(); ++k) {
    EXPECT_FALSE(results[k].used_colours) << k;
    EXPECT_EQ(results[k].transformation, plain.transformation) << k;
    EXPECT_EQ(results[k].free_directions, 3) << k;
  }
}

TEST(Colours, TellTheTwoWaysRoundOfASymmetricShapeApart) {
  const Patch saddle = [](double u, double v) {
    return Vector3(3 * u, 2 * v, 0.3 * std::cos(9 * (u - 0.5)) * std::cos(7 * (v - 0.5)));
  };
  for (const std::uint64_t seed : {1, 2, 3}) {
    Random random(seed);
    Case pair;
    pair.probes = pair.source = scan_of(saddle, 10000, 0.001, random);
    pair.target = scan_of(saddle, 10000, 0.001, random);
    pair.tolerance = 0.01;
    const Eigen::Matrix3Xf source = paint(pair.source, 2, random);
    const Eigen::Matrix3Xf target = paint(pair.target, 2, random);
    pair.displace(random);
    EXPECT_TRUE(solve(pair).ambiguous);
    Options options;
    options.source_colours = colours_of(source);
    options.target_colours = colours_of(target);
    const Result result = solve(pair, options);
    EXPECT_TRUE(is_right(pair, result)) << seed;
    EXPECT_FALSE(result.ambiguous);
  }
}

TEST(Colours, OfTheWrongShapeAreRefusedByName) {
  const PaintedViews views(on_a_wall);
  ColourView view = colours_of(views.target);
  view.size = 7;
  EXPECT_EQ(views.solve_with(colours_of(views.source), view).message,
            "target_colours has 7, but must have one for each of the 15000 points");
  view.channels = 2;
  EXPECT_EQ(views.solve_with(view, {}).message, "source_colours.channels is 2, but must be 1 or 3");
}

}  // namespace
}  // namespace pcl_ia::test
