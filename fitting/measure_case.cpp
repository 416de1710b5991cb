// pcl_ia_measure_case: aligns one case, and prints the evidence that the judge saw, for
// fit_judge.py.
//
//   pcl_ia_measure_case SOURCE TARGET PROBES GUESS|- SEARCH MODEL MATCHES TOLERANCE TRUTH...
//
// TRUTH is 16 numbers. With `instances` for the search, there are 16 more for each further copy.
// Each line is a JSON object: the best minima after a round of the search, or
// those of the answer.

#include <pcl_ia_registration/io/transform_file.h>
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
  // Further digits would only swell the table that is kept.
  return std::isfinite(value) ? std::to_string(std::round(100 * value) / 100) : "null";
}

/// The best distinct minima: more than a decision holds, since other weights would order them anew.
std::vector<Candidate> best_minima(const Pool& pool, const Decision& decision) {
  constexpr int kMost = 10;
  std::vector<Candidate> best;
  for (const Candidate* const candidate : pool.ranked(*decision.winner.reading)) {
    const auto overlaps = [&](const Candidate* copy) { return exclude(*copy, *candidate); };
    const auto is_same = [&](const Candidate& better) {
      return relation_of(better, *candidate) == Relation::same;
    };
    if (size_of(best) < kMost &&
        std::none_of(decision.copies.begin(), decision.copies.end(), overlaps) &&
        std::none_of(best.begin(), best.end(), is_same))
      best.push_back(*candidate);
  }
  return best;
}

void print_candidate(const std::vector<Candidate>& all, const Candidate& candidate,
                     const Truth& truth, std::ostream& out) {
  const Scene& scene = candidate.reading->scene();
  const Eigen::Matrix3Xd moved = Eigen::Affine3d(scene.to_user(candidate.pose())) * truth.probes;
  double error = std::numeric_limits<double>::quiet_NaN();
  for (const Eigen::Affine3d& pose : truth.poses)
    error =
        std::fmin(error, std::sqrt((moved - pose * truth.probes).colwise().squaredNorm().mean()));
  const double reach = std::max(truth.tolerance / scene.target().unit(),
                                candidate.reading->samples().whole().spacing());
  double on_target = 0;
  for (const auto& probe : moved.colwise())
    on_target += scene.target().nearest(scene.target().to_working(probe), reach) < 0 ? 0 : 1;
  out << "{\"error\":" << json_of(error / truth.tolerance)
      << ",\"on_target\":" << json_of(on_target / static_cast<double>(moved.cols()))
      << ",\"arrivals\":" << candidate.arrivals << ",\"evidence\":[";
  for (int k = 0; k < kMeasures; ++k)
    out << (k > 0 ? "," : "") << json_of(candidate.evidence[static_cast<Measure>(k)]);
  out << "],\"rivals\":\"";
  for (const Candidate& other : all) out << (relation_of(candidate, other) >= Relation::rival);
  out << "\"}";
}

/// Those of the answer if there is a fit.
void print_minima(const Pool& pool, const Decision& decision, const FinalFit* fit,
                  const Truth& truth) {
  const Reading& reading = *decision.winner.reading;
  std::vector<Candidate> minima{decision.winner};
  for (const Candidate* const rival : decision.rivals) minima.push_back(*rival);
  if (fit == nullptr) minima = best_minima(pool, decision);
  const double spacing = reading.samples().whole().spacing() * reading.scene().target().unit();
  std::ostringstream out;
  out << "{\"answer\":" << (fit != nullptr) << ",\"searched\":" << pool.coverage().has_rivals
      << ",\"planar\":" << reading.scene().is_planar()
      << ",\"free\":" << (fit != nullptr ? fit->free_directions : 0)
      << ",\"log_odds\":" << (fit != nullptr ? json_of(decision.log_odds) : "null")
      << ",\"spacing\":" << json_of(spacing / truth.tolerance) << ",\"candidates\":[";
  for (const Candidate& candidate : minima) {
    if (&candidate != minima.data()) out << ',';
    print_candidate(minima, candidate, truth, out);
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
  options.identity_is_guess = words[3] != "-";
  if (options.identity_is_guess) options.guess = io::read_transform(words[3]);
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
               Curiosity::none,
               [&](const Pool& pool, const Decision& decision, const FinalFit* fit) {
                 // Late rounds differ little, so only the first and the fourth are kept.
                 ++round;
                 if (fit != nullptr || round == 1 || round == 4)
                   print_minima(pool, decision, nullptr, truth);
                 if (fit != nullptr) print_minima(pool, decision, fit, truth);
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
