#include <pcl_ia_registration/tool/watch.h>

#include <pcl_ia_registration/tool/printing.h>

#include <unistd.h>

#include <csignal>
#include <iostream>

namespace pcl_ia::tool {
namespace {

constexpr const char* kClearLine = "\r\033[K";

std::atomic<bool> interrupted{false};

}  // namespace

Watch::Watch(Options& options) {
  options.cancel = &interrupted;
  std::signal(SIGINT, [](int /*signal*/) { interrupted = true; });
  if (isatty(STDERR_FILENO) == 0) return;
  options.progress = [this](const Progress& progress) {
    constexpr double kPeriod = 0.5;
    if (progress.seconds >= shown_at_ + kPeriod) {
      shown_at_ = progress.seconds;
      std::cerr << kClearLine << as_status(progress) << std::flush;
    }
    return true;
  };
}

bool Watch::was_interrupted() {
  return interrupted;
}

Watch::~Watch() {
  std::signal(SIGINT, SIG_DFL);
  if (shown_at_ > 0) std::cerr << kClearLine << std::flush;
}

}  // namespace pcl_ia::tool
