#include "cases.h"

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/pairs_file.h>
#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/text.h>
#include <pcl_ia_registration/io/transform_file.h>
#include "comparison/inputs.h"
#include "simulation/scans.h"

#include <filesystem>
#include <sstream>

namespace pcl_ia::benchmarks {

std::vector<Suite> generated_suites(int size) {
  using simulation::Subject;
  const auto suite = [size](const char* name, Subject subject, int rays) {
    return Suite{
        name, size, [=](int k) {
          return NamedCase{std::to_string(k), simulation::displaced_scans(subject, rays, k)};
        }};
  };
  return {suite("objects", Subject::object, 80000), suite("rooms", Subject::room, 30000),
          suite("streets", Subject::street, 100000)};
}

std::string target_of(const std::string& stem) {
  return stem + (std::filesystem::exists(stem + "_target.ply") ? "_target.ply" : "_target.pcd");
}

Suite folder_suite(const std::string& folder, int size) {
  const std::string table = folder + "/cases.tsv";
  std::vector<NamedCase> rows;
  io::naming_file(table, [&] {
    const std::string text = io::read_bytes(table);
    io::Lines lines(text);
    for (auto line = lines.next(); line && static_cast<int>(rows.size()) < size;
         line = lines.next()) {
      const std::vector<std::string_view> cells = io::words_of(*line);
      if (cells.size() != 20)
        lines.fail("expected a name, a model, matches, a tolerance and 16 numbers");
      const auto number = [&](int column) {
        const std::optional<double> value = io::number_of(cells[column]);
        if (!value) lines.fail(io::quote(cells[column]) + " is not a number");
        return *value;
      };
      simulation::Case pair;
      pair.model = tool::parse_model(std::string(cells[1]));
      pair.matches = io::count_of(cells[2]).value_or(0);
      pair.tolerance = number(3);
      for (int k = 0; k < 16; ++k) pair.truth(k / 4, k % 4) = number(4 + k);
      rows.push_back({folder + "/" + std::string(cells[0]), pair});
    }
  });
  return {
      std::filesystem::canonical(folder).filename(), static_cast<int>(rows.size()), [rows](int k) {
        auto [stem, pair] = rows[k];
        pair.source = comparison::read_cloud(stem + "_source.pcd");
        pair.target = comparison::read_cloud(target_of(stem));
        pair.probes = comparison::read_cloud(stem + "_probe.pcd");
        if (std::filesystem::exists(stem + "_guess.txt"))
          pair.guess = Eigen::Affine3d(io::read_transform(stem + "_guess.txt"));
        if (std::filesystem::exists(stem + "_pairs.txt"))
          pair.pairs = io::read_pairs(stem + "_pairs.txt", pair.source.cols(), pair.target.cols());
        return NamedCase{stem, pair};
      }};
}

Suite with_good_guesses(const Suite& suite) {
  return {suite.name, suite.size, [load = suite.load](int k) {
            NamedCase named = load(k);
            simulation::Case& pair = named.pair;
            pair.guess =
                Eigen::Translation3d(0.6 * pair.tolerance, 0.8 * pair.tolerance, 0) * pair.truth;
            return named;
          }};
}

void save_suite(const Suite& suite, const std::string& parent) {
  const std::string folder = parent + "/" + suite.name + "/";
  std::filesystem::create_directories(folder);
  std::ostringstream table;
  for (int k = 0; k < suite.size; ++k) {
    const simulation::Case pair = suite.load(k).pair;
    for (const auto& [role, cloud] : {std::pair{"_source.pcd", &pair.source},
                                      {"_target.pcd", &pair.target},
                                      {"_probe.pcd", &pair.probes}}) {
      io::PointFile file;
      file.points = cloud->cast<float>().cast<double>();
      io::write_points(folder + std::to_string(k) + role, file);
    }
    if (!pair.guess.matrix().isIdentity(0))
      io::write_bytes(folder + std::to_string(k) + "_guess.txt",
                      io::format_transform(pair.guess.matrix()));
    table << k << '\t' << name_of(pair.model) << '\t' << pair.matches << '\t' << pair.tolerance
          << '\t'
          << pair.truth.matrix().format({Eigen::FullPrecision, Eigen::DontAlignCols, "\t", "\t"})
          << '\n';
  }
  io::write_bytes(folder + "cases.tsv", table.str());
}

}  // namespace pcl_ia::benchmarks
