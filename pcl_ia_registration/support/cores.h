#pragma once

#include <string>

namespace pcl_ia {

/// How many threads can run at once, given the caller's CPU affinity and a container's quota.
unsigned usable_cores();

/// The cores' worth of time that Linux's control groups allow, rounded up; 0 if there is no limit.
/// `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
unsigned core_quota(const std::string& membership, const std::string& root);

}  // namespace pcl_ia
