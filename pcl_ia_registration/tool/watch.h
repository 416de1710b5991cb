#pragma once

#include <pcl_ia_registration/options.h>

namespace pcl_ia::tool {

/// While it lives, Ctrl-C asks for the best answer so far, and a terminal shows the progress.
class Watch {
 public:
  explicit Watch(Options& options);
  ~Watch();
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  /// Whether Ctrl-C was pressed during any watch.
  static bool was_interrupted();

 private:
  double shown_at_ = 0;
};

}  // namespace pcl_ia::tool
