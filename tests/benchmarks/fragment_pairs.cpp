#include "fragment_pairs.h"

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/text.h>

#include <map>

namespace pcl_ia::benchmarks {
namespace {

using MatricesOfPairs = std::map<std::pair<int, int>, Eigen::MatrixXd>;

/// Each entry is a line with two fragments and the number of all, and then a square matrix.
MatricesOfPairs read_matrices(const std::string& path, int side) {
  return io::naming_file(path, [&] {
    const std::string text = io::read_bytes(path);
    io::Lines lines(text);
    MatricesOfPairs matrices;
    while (const std::optional<std::string_view> head = lines.next()) {
      const std::vector<std::string_view> words = io::words_of(*head);
      if (words.empty()) continue;
      if (words.size() != 3 || !io::count_of(words[0]) || !io::count_of(words[1]))
        lines.fail("expected the numbers of two fragments, and how many there are");
      Eigen::MatrixXd& matrix = matrices[{static_cast<int>(io::count_of(words[0]).value_or(0)),
                                          static_cast<int>(io::count_of(words[1]).value_or(0))}];
      matrix.resize(side, side);
      for (int row = 0; row < side; ++row) {
        const std::vector<double> numbers = io::numbers_on(lines.next().value_or(""), lines);
        if (static_cast<int>(numbers.size()) != side)
          lines.fail("expected a row of " + std::to_string(side) + " numbers");
        matrix.row(row) = Eigen::RowVectorXd::Map(numbers.data(), side);
      }
    }
    return matrices;
  });
}

}  // namespace

bool FragmentPair::passes_rmse_test(const Eigen::Matrix4d& answer) const {
  constexpr double kMostError = 0.2;
  const Eigen::Matrix4d off = truth.inverse() * answer;
  const Eigen::Quaterniond turn = Eigen::Quaterniond(off.topLeftCorner<3, 3>()).normalized();
  Eigen::Matrix<double, 6, 1> error;
  error << off.topRightCorner<3, 1>(), std::copysign(1.0, turn.w()) * turn.vec();
  return error.dot(information * error) / information(0, 0) <= kMostError * kMostError;
}

bool FragmentPair::passes_pose_test(const Eigen::Matrix4d& answer) const {
  constexpr double kMostAngle = 15 * EIGEN_PI / 180;
  constexpr double kMostShift = 0.3;
  const double trace = truth.topLeftCorner<3, 3>().cwiseProduct(answer.topLeftCorner<3, 3>()).sum();
  return (trace - 1) / 2 > std::cos(kMostAngle) &&
         (answer - truth).topRightCorner<3, 1>().norm() < kMostShift;
}

std::vector<FragmentPair> read_fragment_pairs(const std::string& folder) {
  const MatricesOfPairs poses = read_matrices(folder + "/gt.log", 4);
  const MatricesOfPairs informations = read_matrices(folder + "/gt.info", 6);
  std::vector<FragmentPair> pairs;
  for (const auto& [fragments, truth] : poses) {
    const auto information = informations.find(fragments);
    if (information == informations.end()) {
      throw io::FileError(folder + "/gt.info: it lacks the pair " +
                          std::to_string(fragments.first) + " " + std::to_string(fragments.second));
    }
    pairs.push_back({fragments.first, fragments.second, truth, information->second});
  }
  return pairs;
}

}  // namespace pcl_ia::benchmarks
