#pragma once

#include <pcl_ia_registration/points/scene.h>

namespace pcl_ia {

/// The samples on which one alignment descends and weighs. They are at the part's own spacing,
/// and the whole's are built only where a pose puts the part.
class Samples {
 public:
  Samples(const Scene& scene, Workers& workers);

  const Surface& part() const { return part_; }
  const Surface& whole() const { return whole_; }
  /// The whole again, but finer if the part is too sparse to have a sample at a fine spacing.
  const Surface& detail() const { return detail_; }
  /// For a first look all over the whole: coarser, if it is as large as a map.
  const Surface& overview() const { return overview_; }
  /// For the final fit. It is needed in one place only, so a vast whole does not coarsen it.
  const Surface& finish() const { return finish_; }

  /// All of the part's surfels, and the box and spread of them.
  const Surfels& fine() const { return fine_; }
  const Box& box() const { return box_; }
  const Spread& spread() const { return spread_; }
  /// About a fifth of them, in random order. A part without normals has its own points here.
  const Surfels& coarse() const { return coarse_; }
  const SurfelColumns& fine_columns() const { return fine_columns_; }
  const SurfelColumns& coarse_columns() const { return coarse_columns_; }
  double coarse_spacing() const { return coarse_spacing_; }

  /// About how many surfels a search of all of the whole goes through.
  double surfels_to_search() const { return surfels_to_search_; }
  /// They are so many that such a search takes much longer than a look around the guess.
  bool is_map() const;
  /// The whole is several times the part's size, or the part is sparse.
  bool is_lopsided() const { return lopsided_; }
  /// The part is a few points, and the whole has far more.
  bool is_sparse() const { return sparse_; }
  /// The part has enough points for a shape.
  bool has_normals() const { return has_normals_; }
  /// Both clouds are mostly surface (or curve), not scattered points.
  bool is_smooth() const;
  /// A cloud has hardly any surface. A sparse part cannot show that, so the whole must.
  bool is_scattered() const { return scattered_; }

 private:
  void take(const Scene& scene, double coarser, Workers& workers);
  void take_coarse(const Scene& scene, Workers& workers);

  bool sparse_;
  bool lopsided_;
  Surface part_;
  Surface whole_;
  Surface detail_;
  Surface finish_;
  Surface overview_;
  Surfels fine_;
  /// The share of smooth surfels: the part's if lopsided, else the lesser of both.
  double smooth_share_ = 0;
  bool scattered_ = false;
  bool has_normals_ = false;
  Box box_;
  Spread spread_;
  Surfels coarse_;
  SurfelColumns fine_columns_;
  SurfelColumns coarse_columns_;
  double coarse_spacing_ = 0;
  double surfels_to_search_ = 0;
};

/// The share of a part that a symmetry may leave off it.
constexpr double kStrays = 0.02;

/// Whether a motion lays the part on itself, within `slack` spacings, but for a share `most_off`.
bool lays_part_on_itself(const Scene& scene, const Samples& samples, const Pose& motion,
                         double most_off = kStrays, double slack = 1);

}  // namespace pcl_ia
