#include <pcl_ia_registration/python/calls.h>

#include <chrono>
#include <optional>
#include <thread>

namespace pcl_ia::python {
namespace {

// The GIL guards both.
int running_calls = 0;
std::optional<std::thread::id> exiting_thread;

void end_calls() {
  exiting_thread = std::this_thread::get_id();
  while (running_calls > 0) {
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    const pybind11::gil_scoped_release released;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

Call::Call() {
  end_if_due();
  ++running_calls;
}

Call::~Call() {
  --running_calls;
}

bool Call::must_end() {
  return exiting_thread && *exiting_thread != std::this_thread::get_id();
}

void Call::end_if_due() {
  if (!must_end()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw pybind11::error_already_set();
}

void end_calls_at_exit() {
  namespace py = pybind11;
  py::module_::import("atexit").attr("register")(py::cpp_function(&end_calls));
  // A forked child has none of the other threads.
  py::module_::import("os").attr("register_at_fork")(
      py::arg("after_in_child") = py::cpp_function([] { running_calls = 0; }));
}

}  // namespace pcl_ia::python
