// pcl_ia._core. The package checks and converts the arguments, and gives the results their classes.

#include <pcl_ia_registration/python/calls.h>
#include <pcl_ia_registration/python/conversions.h>

#include <future>

namespace pcl_ia::python {
namespace {

/// Runs `job` on another thread, so that this one can heed Ctrl-C, which Python only tells its main
/// thread of. The GIL is free but for the callback and for a moment now and then.
template <typename Job>
py::dict run_watched(Options options, const py::object& callback, const Job& job) {
  constexpr std::chrono::milliseconds kPeriod(50);
  const Call call;
  std::atomic<bool> cancel{false};
  std::exception_ptr raised;
  options.cancel = &cancel;
  const auto report = [&](const Progress& progress) {
    const py::gil_scoped_acquire held;
    try {
      return callback(as_dict(progress)).cast<bool>();
    } catch (const py::error_already_set&) {
      raised = std::current_exception();
      return false;
    }
  };
  if (!callback.is_none()) options.progress = report;
  auto pending = std::async(std::launch::async, [&] { return job(options); });
  const auto is_done = [&] {
    const py::gil_scoped_release released;
    return pending.wait_for(kPeriod) == std::future_status::ready;
  };
  while (!is_done()) {
    if (Call::must_end()) cancel = true;
    if (cancel || PyErr_CheckSignals() == 0) continue;
    raised = std::make_exception_ptr(py::error_already_set());
    cancel = true;
  }
  const auto result = pending.get();
  Call::end_if_due();
  if (raised) std::rethrow_exception(raised);
  if (result.stop_reason == StopReason::invalid_input) throw py::value_error(result.message);
  if (result.message == "out of memory") throw std::bad_alloc();
  if (result.failed()) throw std::runtime_error(result.message);
  return as_dict(result);
}

py::dict align_two(const Cloud& source, const Cloud& target, const py::dict& keywords,
                   const py::object& callback) {
  Options options = options_from(keywords);
  tool::describe_inputs(source.input(), target.input(), options);
  return run_watched(options, callback, [&](const Options& watched) {
    return align(source.prepared(), target.prepared(), watched);
  });
}

py::dict align_many(const std::vector<Cloud>& clouds,
                    const std::vector<std::optional<Eigen::Matrix4d>>& guesses,
                    const py::dict& keywords, const py::object& callback) {
  std::vector<Scan> scans;
  scans.reserve(clouds.size());
  for (const Cloud& cloud : clouds)
    scans.push_back(cloud.input().as_scan(guesses.at(scans.size())));
  return run_watched(options_from(keywords), callback,
                     [&](const Options& watched) { return align_all(scans, watched); });
}

}  // namespace
}  // namespace pcl_ia::python

// NOLINTNEXTLINE: the macro's own code.
PYBIND11_MODULE(_core, module) {
  namespace python = pcl_ia::python;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
  pybind11::register_local_exception_translator([](std::exception_ptr raised) {
    try {
      if (raised) std::rethrow_exception(raised);
    } catch (const pcl_ia::io::FileError& error) {
      PyErr_SetObject(PyExc_ValueError, python::text_of(error.what()).ptr());
    }
  });
  module.attr("version") = PCL_IA_VERSION;
  python::end_calls_at_exit();
  python::bind_clouds(module);
  module.def("align", &python::align_two);
  module.def("align_all", &python::align_many);
}
