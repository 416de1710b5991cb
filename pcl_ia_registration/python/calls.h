#pragma once

// Python ends a daemon thread that asks for the GIL during its exit, and that aborts the process if
// C++ is on the thread's stack. So running calls are ended and waited for before the exit begins.

#include <pybind11/pybind11.h>

namespace pcl_ia::python {

/// Spans a call that releases the GIL. Precondition of all members: this thread has the GIL.
class Call {
 public:
  Call();
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// Another thread is ending the program.
  static bool must_end();
  /// Then throws SystemExit, which ends a thread without a word.
  static void end_if_due();
};

/// For a function that needs no GIL.
using Released = pybind11::call_guard<Call, pybind11::gil_scoped_release>;

/// Call it once, on import.
void end_calls_at_exit();

}  // namespace pcl_ia::python
