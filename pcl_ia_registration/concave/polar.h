#pragma once

#include <pcl_ia_registration/support/geometry.h>

#include <cstddef>

namespace pcl_ia {

/// A polytope D = {u : dᵀu ≤ 1} about the origin, kept as the vertices d of its polar. Facets are
/// simplices that know their neighbours; coplanar ones stay separate and share a normal.
class Polar {
 public:
  enum class Growth { grown, over_limit, degenerate };

  /// The simplex whose n + 1 vertices are the columns. Precondition: the origin is interior.
  explicit Polar(const Eigen::MatrixXd& vertices);

  std::size_t facet_count() const { return facets_.size() - unused_.size(); }
  /// The numbers of the current facets. A number may be reused after add_vertex().
  std::vector<int> facets() const;

  Eigen::Map<const Eigen::VectorXd> normal(int facet) const {
    return {&normals_[slot(facet, 0)], dimension_};
  }

  /// An upper bound on the paper's μ = max dᵀu over the feasible region; exact once solved.
  double support(int facet) const { return facets_[facet].support; }
  bool is_solved(int facet) const { return facets_[facet].solved; }
  void set_support(int facet, double exact);

  /// Replaces D by the hull of D and `point`, which lies beyond the facet `beyond`. In the polar
  /// this is one cut. D is unchanged unless the result is Growth::grown.
  Growth add_vertex(const Eigen::VectorXd& point, int beyond, std::size_t most_facets);

 private:
  struct Facet {
    double support = kInfinity;
    bool solved = false;
    bool alive = true;
    bool cut = false;
  };
  /// A ridge of a cut facet whose other side is kept. Each gives one new facet.
  struct Ridge {
    int facet;
    int opposite;
  };
  /// A side of a new facet, named by a hash of its vertices.
  struct Seam {
    std::uint64_t key;
    int ridge;
    int opposite;
  };

  std::size_t slot(int facet, int k) const {
    return static_cast<std::size_t>(facet) * dimension_ + k;
  }
  int allocate();
  std::vector<int> mark_cut_facets(const Eigen::VectorXd& point, int beyond);
  /// Sorted so that the two sides of each seam are adjacent.
  std::vector<Seam> seams_of(const std::vector<Ridge>& horizon) const;
  static bool seams_close(const std::vector<Seam>& seams);
  int add_facet(const Ridge& ridge, const Eigen::VectorXd& point);

  int dimension_;
  int vertex_count_;
  std::vector<Facet> facets_;
  std::vector<int> unused_;
  std::vector<double> normals_;
  std::vector<int> vertices_;
  /// Neighbour k lies across the ridge that omits vertex k.
  std::vector<int> neighbours_;
};

}  // namespace pcl_ia
