// pcl_ia_measure_case: aligns one case, and prints the evidence that the judge saw, for
// fit_judge.py.
//
//   pcl_ia_measure_case SOURCE TARGET PROBES GUESS|- SEARCH MODEL MATCHES TOLERANCE TRUTH...
//
// TRUTH is 16 numbers. With `instances` for the search, there are 16 more for each further copy.
// Each line is a JSON object: the best minima after a round of the search, or
// those of the answer.

#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/pipeline/alignment.h>
#include <pcl_ia_registration/tool/input.h>

#include <iostream>
#include <sstream>

namespace pcl_ia {
namespace {

struct Truth {
  std::vector<Eigen::Affine3d> poses;
  Eigen::Matrix3Xd probes;
  double tolerance = 0;
};

std::string json_of(double value) {
  return std::isfinite(value) ? std::to_string(value) : "null";
}

/// The best distinct minima: more than a ranking holds, since other weights would order them anew.
std::vector<Candidate> best_minima(const HypothesisSet& hypotheses) {
  constexpr int kMost = 16;
  const Ranking ranking = rank(hypotheses);
  std::vector<Candidate> all = hypotheses.candidates();
  std::stable_sort(all.begin(), all.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  std::vector<Candidate> best;
  for (const Candidate& candidate : all) {
    const auto explains = [&](const Candidate& copy) {
      return exclude_each_other(hypotheses, copy, candidate);
    };
    if (size_of(best) == kMost) break;
    if (std::any_of(ranking.copies.begin(), ranking.copies.end(), explains)) continue;
    const auto is_same = [&](const Candidate& better) {
      return coincide(hypotheses, ranking, better.pose(), candidate.pose());
    };
    if (std::none_of(best.begin(), best.end(), is_same)) best.push_back(candidate);
  }
  return best;
}

void print_candidate(const HypothesisSet& hypotheses, const std::vector<Candidate>& all,
                     const Candidate& candidate, const Truth& truth, std::ostream& out) {
  const Scene& scene = hypotheses.scene();
  const Eigen::Matrix3Xd moved = Eigen::Affine3d(scene.to_user(candidate.pose())) * truth.probes;
  double error = std::numeric_limits<double>::quiet_NaN();
  for (const Eigen::Affine3d& pose : truth.poses)
    error =
        std::fmin(error, std::sqrt((moved - pose * truth.probes).colwise().squaredNorm().mean()));
  const double reach =
      std::max(truth.tolerance / scene.target().unit(), hypotheses.samples().whole().spacing());
  double on_target = 0;
  for (const auto& probe : moved.colwise())
    on_target += scene.target().nearest(scene.target().to_working(probe), reach) < 0 ? 0 : 1;
  out << "{\"error\":" << json_of(error / truth.tolerance)
      << ",\"on_target\":" << on_target / static_cast<double>(moved.cols())
      << ",\"arrivals\":" << candidate.arrivals << ",\"evidence\":[";
  for (int k = 0; k < kMeasures; ++k)
    out << (k > 0 ? "," : "") << json_of(candidate.evidence[static_cast<Measure>(k)]);
  out << "],\"rivals\":\"";
  for (const Candidate& other : all) out << are_rivals(hypotheses, candidate.pose(), other.pose());
  out << "\"}";
}

void print_minima(const HypothesisSet& hypotheses, const Answer* answer, const Truth& truth) {
  std::vector<Candidate> minima =
      answer != nullptr ? answer->ranking.order : best_minima(hypotheses);
  if (answer != nullptr) {
    minima.front().placement = answer->fit.placement;
    minima.front().evidence = answer->ranking.evidence;
  }
  const double spacing =
      hypotheses.samples().whole().spacing() * hypotheses.scene().target().unit();
  std::ostringstream out;
  out << "{\"answer\":" << (answer != nullptr) << ",\"searched\":" << hypotheses.was_searched
      << ",\"planar\":" << hypotheses.is_planar()
      << ",\"free\":" << (answer != nullptr ? answer->fit.free_directions : 0)
      << ",\"log_odds\":" << (answer != nullptr ? json_of(answer->ranking.log_odds) : "null")
      << ",\"spacing\":" << json_of(spacing / truth.tolerance)
      << ",\"minima\":" << hypotheses.candidates().size() << ",\"candidates\":[";
  for (const Candidate& candidate : minima) {
    if (&candidate != minima.data()) out << ',';
    print_candidate(hypotheses, minima, candidate, truth, out);
  }
  std::cout << out.str() << "]}\n";
}

void measure_case(const std::vector<std::string>& words) {
  const tool::Input source(words[0], {}, std::nullopt);
  const tool::Input target(words[1], {}, std::nullopt);
  Truth truth{std::vector<Eigen::Affine3d>(words.size() / 16), io::read_points(words[2], {}).points,
              std::stod(words[7])};
  for (int k = 0; k < 16 * size_of(truth.poses); ++k)
    truth.poses[k / 16](k / 4 % 4, k % 4) = std::stod(words[8 + k]);
  Options options;
  if (words[3] != "-") options.guess = io::read_transform(words[3]);
  if (words[4] == "local") options.search = Search::local;
  if (words[4] == "instances") {
    options.instances = kAllInstances;
    options.min_confidence = 0.001;  // The fit learns most from the doubtful ones.
  }
  const std::optional<Model> model = model_named(words[5]);
  if (!model) throw std::runtime_error("there is no model " + words[5]);
  options.model = *model;
  options.matches = std::stoul(words[6]);
  options.source_mesh = source.mesh();
  options.target_mesh = target.mesh();
  options.source_sensor = source.sensor();
  options.target_sensor = target.sensor();
  options.threads = 1;
  Run run(options);
  unsigned round = 0;
  align_clouds(CloudStore(source.points()), CloudStore(target.points()), options, run,
               [&](const HypothesisSet& hypotheses, const Answer* answer) {
                 // Late rounds differ little, so only those numbered by a power of 2 are kept.
                 ++round;
                 if (answer != nullptr || (round & (round - 1)) == 0)
                   print_minima(hypotheses, nullptr, truth);
                 if (answer != nullptr) print_minima(hypotheses, answer, truth);
               });
}

}  // namespace
}  // namespace pcl_ia

int main(int count, char** arguments) {
  try {
    if (count < 25 || count % 16 != 9)
      throw std::runtime_error("expected 8 arguments and the truth; fit_judge.py gives them");
    pcl_ia::measure_case({arguments + 1, arguments + count});
    return 0;
  } catch (const std::exception& fault) {
    std::cerr << "pcl_ia_measure_case: " << fault.what() << '\n';
    return 2;
  }
}
