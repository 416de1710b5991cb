#pragma once

#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

namespace pcl_ia::benchmarks {

inline double median_of(std::vector<double> values) {
  if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// How far this process's resident memory has peaked above its level at construction. Linux only.
class MemoryPeak {
 public:
  MemoryPeak() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the kernel's high-water mark.
    start_ = high_water();
  }

  double megabytes() const { return high_water() - start_; }

 private:
  static double high_water() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    double kilobytes = 0;
    status >> kilobytes;
    return kilobytes / 1024;
  }

  double start_ = 0;
};

}  // namespace pcl_ia::benchmarks
