#pragma once

#include "comparison/icp.h"

#include <string>

namespace pcl_ia::benchmarks {

struct OutsideAnswer {
  comparison::Answer answer;
  bool certified = false;
};

/// Runs `COMMAND SOURCE TARGET --model M [--matches N] [--guess FILE] --json` in a shell, on the
/// files of a case. It must print transformation, converged and seconds as pcl_ia_register does.
OutsideAnswer run_outside(const std::string& command, const std::string& stem, Model model,
                          std::size_t matches);

}  // namespace pcl_ia::benchmarks
