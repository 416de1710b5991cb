#include <pcl_ia_registration/support/cores.h>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

#include <algorithm>
#include <fstream>
#include <sstream>

namespace pcl_ia {
namespace {

unsigned tighter(unsigned a, unsigned b) {
  return a == 0 || b == 0 ? a + b : std::min(a, b);
}

/// Version 2 writes "QUOTA PERIOD" or "max PERIOD"; version 1 has a file for each, and -1.
unsigned quota_of_group(const std::string& folder) {
  long long quota = 0;
  long long period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<unsigned>((quota + period - 1) / period) : 0;
}

}  // namespace

unsigned core_quota(const std::string& membership, const std::string& root) {
  unsigned least = 0;
  std::istringstream lines(membership);
  for (std::string id, controllers, path; std::getline(lines, id, ':') &&
                                          std::getline(lines, controllers, ':') &&
                                          std::getline(lines, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const std::string mount = controllers.empty() ? root : root + "/cpu";
    // Every ancestor's limit applies. Inside a container only the topmost may be visible.
    for (std::size_t end = path.size(); end != std::string::npos;
         end = end == 0 ? std::string::npos : path.rfind('/', end - 1)) {
      least = tighter(least, quota_of_group(mount + path.substr(0, end)));
    }
  }
  return least;
}

unsigned usable_cores() {
#ifdef __linux__
  static const unsigned quota = [] {
    std::ostringstream membership;
    membership << std::ifstream("/proc/self/cgroup").rdbuf();
    return core_quota(membership.str(), "/sys/fs/cgroup");
  }();
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return tighter(static_cast<unsigned>(CPU_COUNT(&allowed)), quota);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void move_to_another_core([[maybe_unused]] std::thread& started) {
#ifdef __GLIBC__
  cpu_set_t allowed;
  const int own = sched_getcpu();
  if (own < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(own, &others);
  // With no other core this is refused, and nothing changes.
  if (pthread_setaffinity_np(started.native_handle(), sizeof others, &others) == 0)
    pthread_setaffinity_np(started.native_handle(), sizeof allowed, &allowed);
#endif
}

}  // namespace pcl_ia
