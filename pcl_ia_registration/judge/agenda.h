#pragma once

// What is worth trying next, and when to stop.

#include <pcl_ia_registration/judge/ranking.h>

namespace pcl_ia {

/// Both clouds are mostly surface (or curve), not scattered points.
bool is_smooth(const Samples& samples);

/// Scans this dense seldom share their very points, unless one is a copy of the other.
bool are_dense_surfaces(const Trial& trial);

/// Admits every test that can tell anything, for poses that come from the solver alone.
void admit_all(Trial& trial);

/// The kind of search to run after those `done`, if any.
std::optional<Descent> next_search(const Trial& trial, const std::vector<Descent>& done);

/// Whether the solver should search the cells of a part against the whole.
bool is_worth_splitting(const Trial& trial);

/// Its points coincide twice as surprisingly as chance could make them.
bool is_beyond_doubt(const Candidate& candidate);

/// More searching of this kind is unlikely to find anything clearly better than the winner.
bool is_settled(const Trial& trial, Descent descent);

}  // namespace pcl_ia
