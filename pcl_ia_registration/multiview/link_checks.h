#pragma once

// What the other scans of two groups say of a link between them.

#include <pcl_ia_registration/multiview/pose_graph.h>

namespace pcl_ia {

/// Two scans from near either end of a link, and how they meet if it is right.
struct Crossing {
  int source = 0;
  int target = 0;
  Pose pose;
  Meeting meeting;
};

/// The link puts too much of the scans on one side where those on the other saw through.
bool is_contradicted(const ScanSet& scans, const PoseGraph& graph, const ScanLink& link,
                     Workers& workers);

/// The few other pairs that the link lays on each other most.
std::vector<Crossing> witnesses_of(const ScanSet& scans, const PoseGraph& graph,
                                   const ScanLink& link, Workers& workers);

/// Two links, found apart, put the same two groups together in the same way. Slivers do not count:
/// one look-alike corner fits in the same wrong way in every scan that shows it.
bool confirms(const ScanSet& scans, const PoseGraph& graph, const ScanLink& other,
              const ScanLink& link);

/// The link's pose is this one, up to the drift of a chain of links.
bool agrees(const ScanSet& scans, const ScanLink& link, const Pose& pose);

}  // namespace pcl_ia
