#pragma once

#include <pcl_ia_registration/splitting/domain.h>
#include <pcl_ia_registration/splitting/kernels.h>
#include <pcl_ia_registration/support/buffer.h>

#include <memory>

namespace pcl_ia {

/// Pairs by increasing source, and for each a bit for every member of a family that may use it.
/// Both lists have kKernelPadding more entries than `size`.
struct PairList {
  int size = 0;
  Buffer<PackedPair> pairs;
  Buffer<std::uint32_t> needs;
  /// Pairs whose squared distance is at least this may be missing, though a matching can use them.
  double horizon = kInfinity;
};

/// A box of transformations, with the pairs that a matching below the threshold may use in it.
struct Cell {
  ParameterBox box;
  std::shared_ptr<const PairList> list;
  int member = 0;
  /// If the box holds a global minimiser below the threshold, its energy is at least this.
  double bound = 0;
  /// The box's share of the domain.
  double share = 1;
};

inline Vector3 shift_of(const Cell& cell) {
  return {cell.box.shift[0].centre, cell.box.shift[1].centre, cell.box.shift[2].centre};
}

inline Vector3 halves_of(const Cell& cell) {
  return {cell.box.shift[0].half, cell.box.shift[1].half, cell.box.shift[2].half};
}

/// The member's own pairs, with their padding.
inline int pairs_of(const Cell& cell, const Kernels& kernels, Buffer<PackedPair>& pairs) {
  const PairList& list = *cell.list;
  pairs.resize(list.size + kKernelPadding);
  return kernels.keep_pairs(list.pairs.data(), list.needs.data(), list.size, cell.member,
                            pairs.data());
}

}  // namespace pcl_ia
