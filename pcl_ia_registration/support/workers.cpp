#include <pcl_ia_registration/support/interruption.h>
#include <pcl_ia_registration/support/workers.h>

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace pcl_ia {
namespace {

/// Takes the lock once the condition holds. Most waits are shorter than waking a sleeping thread,
/// so it polls a little first.
template <typename Condition>
void wait_until(std::unique_lock<std::mutex>& lock, std::condition_variable& signal,
                const Condition& holds) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
  while (!holds() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  lock.lock();
  signal.wait(lock, holds);
}

}  // namespace

Workers::Workers(unsigned threads) {
  constexpr unsigned kMostThreads = 64;  // Few stages have more tasks than this.
  threads_ = static_cast<int>(std::min(threads == 0 ? usable_cores() : threads, kMostThreads));
}

void Workers::hire(int tasks) {
  try {
    while (static_cast<int>(helpers_.size()) + 1 < std::min(tasks, threads()))
      move_to_another_core(helpers_.emplace_back([this] { serve(); }));
  } catch (const std::system_error&) {
    threads_ = 1;  // Fewer threads give the same answer.
  }
}

Workers::~Workers() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

struct Workers::Job {
  const std::function<void(int)>& task;
  int count;
  Interruption interruption = Interruption::current();
  std::atomic<int> next{0};
  /// How many other threads are at work on it.
  std::atomic<int> helpers{0};
  /// From the lowest task that threw.
  std::pair<int, std::exception_ptr> error{};
};

void Workers::for_each(int count, const std::function<void(int)>& task) {
  if (count <= 1 || threads_ == 1) {
    for (int index = 0; index < count; ++index) {
      if (!Interruption::current().is_making) Interruption::current().throw_if_due();
      task(index);
    }
    return;
  }
  Job job{task, count};
  std::unique_lock<std::mutex> lock(mutex_);
  hire(count);
  // An inner caller may hold a lock that another job's task wants, so it does not help with those.
  const bool is_outermost = jobs_.empty();
  jobs_.push_back(&job);
  ++open_jobs_;
  lock.unlock();
  changed_.notify_all();
  drain(job);
  while (true) {
    wait_until(lock, changed_,
               [&] { return job.helpers == 0 || (is_outermost && open_jobs_ > 0); });
    if (job.helpers == 0) break;
    help(lock);
  }
  jobs_.erase(std::find(jobs_.begin(), jobs_.end(), &job));
  if (job.error.second) std::rethrow_exception(job.error.second);
}

void Workers::for_ranges(int size, int grain, const std::function<void(int, int)>& task) {
  for_each((size + grain - 1) / grain,
           [&](int range) { task(range * grain, std::min(size, (range + 1) * grain)); });
}

void Workers::serve() {
  std::unique_lock<std::mutex> lock(mutex_, std::defer_lock);
  while (true) {
    wait_until(lock, changed_, [this] { return closing_ || open_jobs_ > 0; });
    if (closing_) return;
    help(lock);
  }
}

void Workers::help(std::unique_lock<std::mutex>& lock) {
  const auto open = std::find_if(jobs_.begin(), jobs_.end(),
                                 [](const Job* job) { return job->next < job->count; });
  if (open == jobs_.end()) return lock.unlock();
  Job& job = **open;
  ++job.helpers;
  lock.unlock();
  drain(job);
  lock.lock();
  --job.helpers;
  lock.unlock();
  changed_.notify_all();
}

void Workers::drain(Job& job) {
  const InterruptionScope callers(job.interruption);
  for (int index = job.next++; index < job.count; index = job.next++) {
    if (index == job.count - 1) --open_jobs_;
    try {
      if (!job.interruption.is_making) job.interruption.throw_if_due();
      job.task(index);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (!job.error.second || index < job.error.first)
        job.error = {index, std::current_exception()};
    }
  }
}

}  // namespace pcl_ia
