#pragma once

#include <pcl_ia_registration/result.h>
#include <pcl_ia_registration/support/sentence.h>

#include <new>
#include <stdexcept>

namespace pcl_ia {

/// Never leaves the library: align() turns it into StopReason::invalid_input.
class InvalidInput : public std::runtime_error {
 public:
  InvalidInput(Reason reason, const std::string& message)
      : std::runtime_error(message), reason_(reason) {}

  Reason reason() const { return reason_; }

 private:
  Reason reason_;
};

/// Throws InvalidInput, with the parts as its message, unless the rule holds.
template <typename... Parts>
void require(Reason reason, bool holds, const Parts&... parts) {
  if (!holds) throw InvalidInput(reason, sentence_of(parts...));
}

/// The same for a rule on the options.
template <typename... Parts>
void require(bool holds, const Parts&... parts) {
  require(Reason::bad_option, holds, parts...);
}

/// Returns what `work` does; or if that throws, refuse(stop reason, reason, message).
template <typename Work, typename Refuse>
auto without_throwing(const Work& work, const Refuse& refuse) {
  try {
    return work();
  } catch (const InvalidInput& fault) {
    return refuse(StopReason::invalid_input, fault.reason(), fault.what());
  } catch (const std::bad_alloc&) {
    return refuse(StopReason::failure, Reason::out_of_memory, "out of memory");
  } catch (const std::exception& fault) {
    return refuse(StopReason::failure, Reason::exception, fault.what());
  } catch (...) {
    return refuse(StopReason::failure, Reason::exception,
                  "a callback threw an exception of unknown type");
  }
}

}  // namespace pcl_ia
