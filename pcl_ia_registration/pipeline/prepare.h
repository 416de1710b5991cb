#pragma once

#include <pcl_ia_registration/judge/trial.h>

namespace pcl_ia {

using Trials = std::vector<std::unique_ptr<Trial>>;

/// An empty trial for each way to read the clouds. Usually there is one. Two clouds in tilted
/// planes may lie either way up, and a custom model borrows the starts of several built-in ones.
/// Throws InvalidInput.
Trials prepare(const CloudStore& source, const CloudStore& target, const Options& options,
               Run& run);

/// Scales at which the source may be a small piece of the target, likeliest first. None if the
/// trial's model does not scale all axes alike, or if the options allow no such search.
std::vector<double> scales_of_a_piece(const Trial& trial);

/// The winner's scale, if that is near the end of the trial's scope. The true minimum may then lie
/// beyond, and the winner be a descent that stopped short of it.
std::optional<double> scale_at_the_edge(const Trial& trial);

/// The same clouds, narrowed to a scale.
std::unique_ptr<Trial> at_scale(const Trial& trial, double scale);

}  // namespace pcl_ia
