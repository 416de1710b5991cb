#include "core/tiny_problems.h"

namespace pcl_ia::test {

std::vector<Model> models_of_tiny_problems() {
  std::vector<Model> models = all_models();
  models.erase(std::find(models.begin(), models.end(), Model::affine3d));
  return models;
}

TinyProblem tiny_problem(Model model, int seed) {
  Random random(seed);
  const int dimensions = simulation::dimensions_of(model);
  Cloud source = random.uniform_points(5, dimensions);
  Cloud target = random.uniform_points(seed % 3 == 0 ? 5 : 4, dimensions);
  const ModelTraits traits = make_model(model)->traits();
  TinyProblem problem;
  const int kind = seed % 8;
  problem.degenerate = kind >= 3 && kind <= 6;
  if (kind == 1 || kind == 2)
    target = random.motion(model, 1) * source.leftCols(target.cols()) + 0.03 * target;
  if (kind == 2 && traits.scales) source *= seed % 16 == 2 ? 50 : 0.02;
  if (kind == 3) {
    source = (2 * source).array().round();
    target = (2 * target).array().round();
  }
  if (kind == 4) source = source.col(0) * Eigen::RowVectorXd::LinSpaced(5, -1, 3);
  if (kind == 5) source.rightCols(2 + seed / 8 % 2).colwise() = Vector3(source.col(1));
  if (kind == 6) {
    source.row(2).setZero();
    source.colwise().normalize();
  }
  if (kind == 7 && traits.scales && !traits.distorts)
    problem.scales = {1.3, seed % 16 == 7 ? 1.5 : kInfinity};
  problem.source = points_of(source);
  problem.target = points_of(target);
  problem.optimum = enumerated_optimum(model, problem.source, problem.target, TinyProblem::kMatches,
                                       problem.scales);
  return problem;
}

}  // namespace pcl_ia::test
