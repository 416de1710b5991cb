#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>
#include <pcl_ia_registration/points/cloud_store.h>

namespace pcl_ia {

using HypothesisSets = std::vector<std::unique_ptr<HypothesisSet>>;

/// An empty set for each way to read the clouds. Usually there is one. Two clouds in tilted
/// planes may lie either way up, and a custom model borrows the starts of several built-in ones.
/// They are of the source as it is, or `mirrored`. Throws InvalidInput.
HypothesisSets prepare(const CloudStore& source, const CloudStore& target, const Options& options,
                       bool mirrored, Run& run);

/// Scales at which the source may be a small piece of the target, likeliest first. None if the
/// model does not scale all axes alike, or if the options allow no such search.
std::vector<double> scales_of_a_piece(const HypothesisSet& hypotheses);

/// The winner's scale, if that is near the end of the scene's scope. The true minimum may then lie
/// beyond, and the winner be a descent that stopped short of it.
std::optional<double> scale_at_the_edge(const HypothesisSet& hypotheses);

/// The same clouds, narrowed to a scale.
std::unique_ptr<HypothesisSet> at_scale(const HypothesisSet& hypotheses, double scale);

/// Clouds that fill an area or a volume have no surface, but their outlines do. Null for others.
std::unique_ptr<HypothesisSet> on_outlines(const HypothesisSet& hypotheses);

}  // namespace pcl_ia
