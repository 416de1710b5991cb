// The paper's picture experiment: finds a shape's edges, turned 180° and scaled, among clutter.

#include <pcl_ia_registration/io/canny.h>
#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/tool/command_line.h>
#include "simulation/shapes.h"

#include <pcl_ia_registration/align.h>

#include <cstdio>

namespace {

using namespace pcl_ia;

/// Paints the inside of a closed outline, by the even-odd rule.
void paint(io::Picture& picture, const simulation::Cloud& outline, float grey) {
  for (int y = 0; y < picture.cols(); ++y) {
    std::vector<double> crossings;
    for (Eigen::Index k = 0; k < outline.cols(); ++k) {
      const Eigen::Vector3d a = outline.col(k);
      const Eigen::Vector3d b = outline.col((k + 1) % outline.cols());
      if ((a.y() <= y) != (b.y() <= y))
        crossings.push_back(a.x() + (y - a.y()) / (b.y() - a.y()) * (b.x() - a.x()));
    }
    for (int x = 0; x < picture.rows(); ++x) {
      if (std::count_if(crossings.begin(), crossings.end(), [&](double at) { return at < x; }) %
              2 ==
          1)
        picture(x, y) = grey;
    }
  }
}

Eigen::Affine3d placement(double x, double y, double size, double turn) {
  return Eigen::Translation3d(x, y, 0) * Eigen::AngleAxisd(turn, Eigen::Vector3d::UnitZ()) *
         Eigen::Scaling(size, size, 1.0);
}

simulation::Case paint_pictures(std::uint64_t seed) {
  simulation::Random random(seed);
  simulation::Cloud outline = simulation::random_shape(400, 2, random);
  outline /= outline.cwiseAbs().maxCoeff();
  const Eigen::Affine3d alone = placement(120, 120, 100, 0);
  const Eigen::Affine3d in_scene = placement(280, 170, 135, simulation::kTurn / 2);
  io::Picture shape = io::Picture::Constant(240, 240, 255);
  paint(shape, alone * outline, 40);

  io::Picture scene = io::Picture::Constant(480, 360, 255);
  for (int k = 0; k < 10; ++k) {
    if (k == 8) paint(scene, in_scene * outline, 20);  // The last two may hide part of it.
    const double x = random.uniform(30, 450);
    const double y = random.uniform(30, 330);
    const simulation::Cloud clutter = simulation::random_shape(k % 2 == 0 ? 5 : 100, 2, random);
    paint(scene, placement(x, y, 30, k) * clutter, static_cast<float>(random.uniform(100, 180)));
  }
  const simulation::Cloud edges = io::canny_edges(shape);
  return {Model::similarity2d, edges, io::canny_edges(scene), in_scene * alone.inverse(), edges, 2};
}

int find_shape(int argc, char** argv) {
  tool::po::options_description flags("Options");
  flags.add_options()("seed", tool::po::value<std::uint64_t>()->default_value(1),
                      "chooses the generated pictures");
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_find_shape [SHAPE.png SCENE.jpg]", flags);
  if (!line) return 0;
  simulation::Case pair;
  if (line->files.size() == 2) {
    pair.source = io::read_points(line->files[0]).points;
    pair.target = io::read_points(line->files[1]).points;
  } else if (line->files.empty()) {
    pair = paint_pictures(line->values["seed"].as<std::uint64_t>());
  } else {
    throw std::invalid_argument("give two pictures or none");
  }

  Options options;
  options.model = Model::similarity2d;
  const Result found = align(pair.source, pair.target, options);
  std::printf("%td edge points of the shape, %td of the scene\n", pair.source.cols(),
              pair.target.cols());
  if (!found.converged) {
    std::printf("not found: %s\n", found.message.c_str());
    return tool::kNotConverged;
  }
  const Eigen::Vector4d centre = found.transformation * pair.source.rowwise().mean().homogeneous();
  const Eigen::Vector2d axis = found.transformation.topLeftCorner<2, 1>();
  std::printf("found at (%.0f, %.0f), turned %.0f degrees and scaled %.2f times, in %.2f s\n",
              centre.x(), centre.y(), std::atan2(axis.y(), axis.x()) * 360 / simulation::kTurn,
              axis.norm(), found.seconds);
  if (pair.probes.size() == 0) return tool::kConverged;
  std::printf("off the truth by %.2f pixels\n", pair.error(found.transformation));
  return pair.error(found.transformation) <= pair.tolerance ? tool::kConverged
                                                            : tool::kNotConverged;
}

}  // namespace

int main(int argc, char** argv) {
  return tool::run_program("pcl_ia_find_shape", [&] { return find_shape(argc, argv); });
}
