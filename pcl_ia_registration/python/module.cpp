// pcl_ia._core. The package checks and converts the arguments, and gives the results their classes.

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/python/calls.h>
#include <pcl_ia_registration/python/conversions.h>
#include <pcl_ia_registration/report/report.h>

#include <future>

namespace pcl_ia::python {
namespace {

void raise_if_failed(bool has_failed, Reason reason, const std::string& message) {
  if (!has_failed) return;
  if (reason == Reason::out_of_memory) throw std::bad_alloc();
  if (reason == Reason::exception) throw std::runtime_error(message);
  py::object error = py::reinterpret_borrow<py::object>(PyExc_ValueError)(text_of(message));
  error.attr("reason") = name_of(reason);
  PyErr_SetObject(PyExc_ValueError, error.ptr());
  throw py::error_already_set();
}

/// Runs `job` on another thread, so that this one can heed Ctrl-C, which Python only tells its main
/// thread of. The GIL is free but for the callback and for a moment now and then.
template <typename Job>
auto run_watched(Options options, const py::object& callback, const Job& job) {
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
  auto result = pending.get();
  Call::end_if_due();
  if (raised) std::rethrow_exception(raised);
  return result;
}

report::NamedCloud named(const std::string& name, const Cloud& cloud) {
  return {name, cloud.input().points(), cloud.input().vertices()};
}

/// With a name for each cloud, the answer has the report's page too.
py::dict align_two(const Cloud& source, const Cloud& target, const py::dict& keywords,
                   const py::object& callback, const std::vector<std::string>& names) {
  Options options = options_from(keywords);
  options.distances = options.distances || !names.empty();
  tool::describe_inputs(source.input(), target.input(), options);
  std::string page;
  const Result result = run_watched(options, callback, [&](const Options& watched) {
    Result found = align(source.prepared(), target.prepared(), watched);
    if (!names.empty() && !found.failed())
      page =
          report::page_for(named(names.at(0), source), named(names.at(1), target), options, found);
    return found;
  });
  raise_if_failed(result.failed(), result.reason, result.message);
  py::dict answer = as_dict(result);
  answer["page"] = py::bytes(page);
  return answer;
}

py::dict align_many(const std::vector<Cloud>& clouds,
                    const std::vector<std::optional<Eigen::Matrix4d>>& guesses,
                    const py::dict& keywords, const py::object& callback,
                    const std::vector<std::string>& names) {
  std::vector<Scan> scans;
  std::vector<report::NamedCloud> shown;
  scans.reserve(clouds.size());
  for (const Cloud& cloud : clouds) {
    if (!names.empty()) shown.push_back(named(names.at(scans.size()), cloud));
    scans.push_back(cloud.input().as_scan(guesses.at(scans.size())));
  }
  std::string page;
  const SetAudit audit = run_watched(options_from(keywords), callback, [&](const Options& watched) {
    SetAudit found = audit_all(scans, watched);
    if (!names.empty() && !found.set.failed()) page = report::page_for(shown, watched, found);
    return found;
  });
  raise_if_failed(audit.set.failed(), audit.reason, audit.set.message);
  py::dict answer = as_dict(audit);
  answer["page"] = py::bytes(page);
  return answer;
}

/// Before 2.12, pybind11 misreads NumPy 2's types, and so makes arrays that repeat one element.
void require_known_numpy() {
  constexpr int kFirstForNumpy2 = 0x020C0000;
  const py::object numpy = py::module_::import("numpy");
  if (PYBIND11_VERSION_HEX >= kFirstForNumpy2 ||
      numpy.attr("__version__").cast<std::string>().rfind("1.", 0) == 0)
    return;
  throw py::import_error(
      "pcl_ia was built with a pybind11 older than 2.12, which gives wrong arrays under NumPy 2. "
      "Build it with a newer pybind11, or install 'numpy<2'");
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
  python::require_known_numpy();
  module.attr("version") = PCL_IA_VERSION;
  python::end_calls_at_exit();
  python::bind_clouds(module);
  module.def("align", &python::align_two);
  module.def("align_all", &python::align_many);
  module.def("restate",
             [](const Eigen::MatrixXd& information, const Eigen::Matrix4d& pose, int convention) {
               return Eigen::MatrixXd(
                   pcl_ia::restate(information, pose, static_cast<pcl_ia::Convention>(convention)));
             });
  module.def("check_folder", [](const std::string& path) {
    pcl_ia::io::naming_file(path, [&] { pcl_ia::io::check_folder(path); });
  });
  module.def("save", [](const std::string& path, const std::string& bytes) {
    pcl_ia::io::naming_file(path, [&] { pcl_ia::io::write_bytes(path, bytes); });
  });
}
