#include <pcl_ia_registration/support/cores.h>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <sstream>
#include <vector>

#ifdef __linux__
// Null unless the program has loaded an OpenMP runtime, as PCL's libraries do.
extern "C" {
[[gnu::weak, gnu::visibility("default")]] int omp_get_num_places();
[[gnu::weak, gnu::visibility("default")]] int omp_get_place_num_procs(int place);
[[gnu::weak, gnu::visibility("default")]] void omp_get_place_proc_ids(int place, int* ids);
}
#endif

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

/// The first entry of OMP_NUM_THREADS, which is how PCL's users limit its threads; else 0.
unsigned openmp_threads() {
  const char* const text = std::getenv("OMP_NUM_THREADS");
  int count = 0;
  if (text != nullptr) std::istringstream(text) >> count;
  return std::max(count, 0);
}

#ifdef __linux__
/// The caller's cores. An OpenMP runtime that binds threads has pinned the first one to a single
/// place, so then those of all its places count too.
std::optional<cpu_set_t> allowed_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::nullopt;
  // Asking would start a runtime that has not started, so it is asked only where it may bind.
  const bool may_bind = std::getenv("OMP_PROC_BIND") != nullptr ||
                        std::getenv("OMP_PLACES") != nullptr ||
                        std::getenv("GOMP_CPU_AFFINITY") != nullptr;
  const int places = may_bind && omp_get_num_places != nullptr ? omp_get_num_places() : 0;
  for (int place = 0; place < places; ++place) {
    std::vector<int> cores(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cores.data());
    for (const int core : cores) CPU_SET(core, &allowed);
  }
  return allowed;
}
#endif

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
  if (const std::optional<cpu_set_t> allowed = allowed_cores())
    return tighter(static_cast<unsigned>(CPU_COUNT(&*allowed)), tighter(quota, openmp_threads()));
#endif
  return tighter(std::max(1U, std::thread::hardware_concurrency()), openmp_threads());
}

void move_to_another_core([[maybe_unused]] std::thread& started) {
#ifdef __GLIBC__
  const std::optional<cpu_set_t> allowed = allowed_cores();
  const int own = sched_getcpu();
  if (own < 0 || !allowed) return;
  cpu_set_t others = *allowed;
  CPU_CLR(own, &others);
  // With no other core this is refused, and nothing changes.
  if (pthread_setaffinity_np(started.native_handle(), sizeof others, &others) == 0)
    pthread_setaffinity_np(started.native_handle(), sizeof *allowed, &*allowed);
#endif
}

#ifdef __GLIBC__
DeferredCancellation::DeferredCancellation() {
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state_before_);
}
DeferredCancellation::~DeferredCancellation() {
  pthread_setcancelstate(state_before_, nullptr);
}
#else
DeferredCancellation::DeferredCancellation() = default;
DeferredCancellation::~DeferredCancellation() = default;
#endif

}  // namespace pcl_ia
