#include <pcl_ia_registration/concave/polar.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {

Polar::Polar(const Eigen::MatrixXd& vertices)
    : dimension_(static_cast<int>(vertices.rows())), vertex_count_(dimension_ + 1) {
  // Facet j omits vertex j, and its normal solves Y_jᵀ d = 1.
  for (int omitted = 0; omitted <= dimension_; ++omitted) {
    const int facet = allocate();
    Eigen::MatrixXd corners(dimension_, dimension_);
    for (int k = 0; k < dimension_; ++k) {
      const int vertex = k < omitted ? k : k + 1;
      vertices_[slot(facet, k)] = neighbours_[slot(facet, k)] = vertex;
      corners.col(k) = vertices.col(vertex);
    }
    Eigen::Map<Eigen::RowVectorXd>(&normals_[slot(facet, 0)], dimension_) =
        inverse_of(corners).colwise().sum();
  }
}

std::vector<int> Polar::facets() const {
  std::vector<int> alive;
  alive.reserve(facet_count());
  for (int facet = 0; facet < size_of(facets_); ++facet) {
    if (facets_[facet].alive) alive.push_back(facet);
  }
  return alive;
}

void Polar::set_support(int facet, double exact) {
  facets_[facet].support = exact;
  facets_[facet].solved = true;
}

int Polar::allocate() {
  if (!unused_.empty()) {
    const int facet = unused_.back();
    unused_.pop_back();
    facets_[facet] = {};
    return facet;
  }
  facets_.emplace_back();
  const std::size_t size = slot(size_of(facets_), 0);
  normals_.resize(size);
  vertices_.resize(size);
  neighbours_.resize(size);
  return size_of(facets_) - 1;
}

// Spreading from one facet keeps the cut region connected whatever rounding does.
std::vector<int> Polar::mark_cut_facets(const Eigen::VectorXd& point, int beyond) {
  constexpr double kCoplanar = 1e-11;
  std::vector<int> cut{beyond};
  facets_[beyond].cut = true;
  for (std::size_t next = 0; next < cut.size(); ++next) {
    for (int k = 0; k < dimension_; ++k) {
      const int other = neighbours_[slot(cut[next], k)];
      if (facets_[other].cut) continue;
      const double magnitude = normal(other).cwiseAbs().dot(point.cwiseAbs());
      if (normal(other).dot(point) > 1 + kCoplanar * magnitude) {
        facets_[other].cut = true;
        cut.push_back(other);
      }
    }
  }
  return cut;
}

std::vector<Polar::Seam> Polar::seams_of(const std::vector<Ridge>& horizon) const {
  std::vector<Seam> seams;
  seams.reserve(horizon.size() * (dimension_ - 1));
  for (int r = 0; r < size_of(horizon); ++r) {
    const auto hash = [&](int k) { return scramble(vertices_[slot(horizon[r].facet, k)]); };
    std::uint64_t ridge_key = hash(horizon[r].opposite);
    for (int k = 0; k < dimension_; ++k) ridge_key ^= hash(k);
    for (int k = 0; k < dimension_; ++k) {
      if (k != horizon[r].opposite) seams.push_back({ridge_key ^ hash(k), r, k});
    }
  }
  std::sort(seams.begin(), seams.end(), [](const Seam& a, const Seam& b) { return a.key < b.key; });
  return seams;
}

bool Polar::seams_close(const std::vector<Seam>& seams) {
  for (std::size_t k = 0; k < seams.size(); k += 2) {
    if (k + 1 == seams.size() || seams[k].key != seams[k + 1].key) return false;
    if (k > 0 && seams[k].key == seams[k - 1].key) return false;
  }
  return true;
}

// The paper's pivot: the new polar vertex is where the cut meets the edge from a cut vertex to a
// kept one. μ is convex in d, so the same combination of their μ bounds the new μ from above.
int Polar::add_facet(const Ridge& ridge, const Eigen::VectorXd& point) {
  const int facet = allocate();
  const int cut = ridge.facet;
  const int kept = neighbours_[slot(cut, ridge.opposite)];
  const double below = std::max(1 - normal(kept).dot(point), 0.0);
  const double share = below > 0 ? below / (below + normal(cut).dot(point) - 1) : 0;
  for (int k = 0; k < dimension_; ++k) {
    normals_[slot(facet, k)] = share * normal(cut)[k] + (1 - share) * normal(kept)[k];
    vertices_[slot(facet, k)] = k == ridge.opposite ? vertex_count_ : vertices_[slot(cut, k)];
    if (neighbours_[slot(kept, k)] == cut) neighbours_[slot(kept, k)] = facet;
  }
  neighbours_[slot(facet, ridge.opposite)] = kept;
  if (std::isfinite(support(cut)) && std::isfinite(support(kept))) {
    facets_[facet].support = share * support(cut) + (1 - share) * support(kept);
  }
  return facet;
}

Polar::Growth Polar::add_vertex(const Eigen::VectorXd& point, int beyond, std::size_t most_facets) {
  const std::vector<int> cut = mark_cut_facets(point, beyond);
  std::vector<Ridge> horizon;
  for (const int facet : cut) {
    for (int k = 0; k < dimension_; ++k) {
      if (!facets_[neighbours_[slot(facet, k)]].cut) horizon.push_back({facet, k});
    }
  }
  for (const int facet : cut) facets_[facet].cut = false;
  if (facet_count() - cut.size() + horizon.size() > most_facets) return Growth::over_limit;
  const std::vector<Seam> seams = seams_of(horizon);
  if (horizon.empty() || !seams_close(seams)) return Growth::degenerate;

  std::vector<int> added;
  added.reserve(horizon.size());
  for (const Ridge& ridge : horizon) added.push_back(add_facet(ridge, point));
  for (std::size_t k = 0; k < seams.size(); ++k) {
    neighbours_[slot(added[seams[k].ridge], seams[k].opposite)] = added[seams[k ^ 1U].ridge];
  }
  for (const int facet : cut) {
    facets_[facet].alive = false;
    unused_.push_back(facet);
  }
  ++vertex_count_;
  return Growth::grown;
}

}  // namespace pcl_ia
