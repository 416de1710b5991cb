#pragma once

#include <string>
#include <thread>

namespace pcl_ia {

/// How many threads can run at once, given the CPU affinity, a container's quota and
/// OMP_NUM_THREADS.
unsigned usable_cores();

/// Moves a thread that the caller has just started to another of the caller's cores, and leaves it
/// free to run on all of them. Linux may else keep both on one core for most of a short call.
void move_to_another_core(std::thread& started);

/// The cores' worth of time that Linux's control groups allow, rounded up; 0 if there is no limit.
/// `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
unsigned core_quota(const std::string& membership, const std::string& root);

/// While it lives, pthread_cancel() on this thread waits. Its unwinding cannot pass a destructor
/// that joins threads, and would free what they still work on.
class DeferredCancellation {
 public:
  DeferredCancellation();
  ~DeferredCancellation();
  DeferredCancellation(const DeferredCancellation&) = delete;
  DeferredCancellation& operator=(const DeferredCancellation&) = delete;

 private:
  [[maybe_unused]] int state_before_ = 0;
};

}  // namespace pcl_ia
