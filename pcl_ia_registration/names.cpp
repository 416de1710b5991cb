#include <pcl_ia_registration/result.h>

namespace pcl_ia {
namespace {

template <typename Enum, std::size_t kSize>
const char* name_in(const std::array<const char*, kSize>& names, Enum value) {
  const auto place = static_cast<std::size_t>(value);
  return place < kSize ? names[place] : "unknown";
}

}  // namespace

const char* name_of(StopReason reason) {
  return name_in(std::array{"not_run", "epsilon_reached", "work_budget", "facet_limit",
                            "numerical_limit", "exact_fit", "gap_closed", "time_limit", "cancelled",
                            "invalid_input", "failure", "rival_found"},
                 reason);
}

const char* name_of(Reason reason) {
  return name_in(
      std::array{"none", "units", "mirrored", "rival", "low_overlap", "unconstrained", "limit",
                 "cut_short", "unsure", "misplaced", "not_run", "bad_option", "bad_source",
                 "bad_target", "bad_guess", "bad_pairs", "out_of_memory", "exception"},
      reason);
}

}  // namespace pcl_ia
