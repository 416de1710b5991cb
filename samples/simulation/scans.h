#pragma once

#include "simulation/random.h"

#include <vector>

namespace pcl_ia::simulation {

enum class Subject {
  object,  ///< A lumpy figure 0.2 m across, under a range scanner.
  room,    ///< A furnished room, through a depth camera.
  street,  ///< Houses, cars and trees, from a spinning lidar.
};

/// One scan of a random subject for each position, all in the world's frame and in metres. Scans
/// whose positions differ by 1 overlap by about half. Each has at most `rays` points.
std::vector<Cloud> scan_subject(Subject subject, const std::vector<double>& positions, int rays,
                                Random& random);

/// Two scans in the same frame, `apart` positions from each other.
Case scan_pair(Subject subject, double apart, int rays, Random& random);

/// The same with the source thrown into any pose of the model.
Case displaced_scans(Subject subject, int rays, std::uint64_t seed, Model model = Model::rigid3d);

/// Two overlapping scans of a table, chairs, a sofa, a lamp and shelves. z is up in both.
Case living_room(std::uint64_t seed);

/// A 2D laser scan in the plan of a row of furnished rooms, in any pose.
Case scan_in_plan(std::uint64_t seed);

}  // namespace pcl_ia::simulation
