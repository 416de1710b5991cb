#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>

namespace pcl_ia {

/// Never leaves the library: align() turns it into StopReason::invalid_input.
class InvalidInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws InvalidInput, with the parts as its message, unless the rule holds.
template <typename... Parts>
void require(bool holds, const Parts&... parts) {
  if (holds) return;
  std::ostringstream message;
  message.imbue(std::locale::classic());
  (message << ... << parts);
  throw InvalidInput(message.str());
}

}  // namespace pcl_ia
