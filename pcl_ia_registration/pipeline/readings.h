#pragma once

#include <pcl_ia_registration/judge/reading.h>
#include <pcl_ia_registration/points/cloud_store.h>

namespace pcl_ia {

/// The ways in which the user's two clouds can be read. All of its calls throw InvalidInput.
class Readings {
 public:
  /// All arguments must outlive this, and the readings that it makes.
  Readings(const CloudStore& source, const CloudStore& target, const Options& options, Run& run);

  /// The target is large, and the guess is to be tried in a window on it.
  bool has_window() const { return target_window_ != nullptr; }

  /// Those with the guess's handedness. Usually there is one. Two clouds in tilted planes may lie
  /// either way up, and a custom model borrows the starts of several built-in ones.
  std::vector<Interpretation> first(Extent extent) const;
  /// The same with the source's other handedness.
  static Interpretation mirror_of(Interpretation interpretation);
  /// A candidate's reading with the other handedness. It mirrors the part, which costs less.
  static Interpretation mirror_of(const Candidate& candidate);
  /// Null for outlines, if a cloud has none.
  std::unique_ptr<Reading> read(const Interpretation& interpretation) const;

 private:
  /// The source's, then the target's.
  std::array<const PreparedPoints*, 2> prepared(const Interpretation& way) const;

  const CloudStore& source_;
  const CloudStore& target_;
  std::shared_ptr<const CloudStore> source_window_;
  std::shared_ptr<const CloudStore> target_window_;
  const Options& options_;
  Run& run_;
};

}  // namespace pcl_ia
