// The extension perigee._core. Paths and messages cross as bytes, since neither need be UTF-8.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

#include "apps/program.hpp"
#include "apps/python/readers.hpp"
#include "apps/report/page.hpp"
#include "apps/run_command.hpp"
#include "core/version.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::python {
namespace {

namespace py = pybind11;
using Words = std::vector<std::string>;

/// What Python shares with work that runs without the GIL: its reports, and the means to stop it.
class Session final : public Reporter {
 public:
  void note(const std::string& message) override { add("note", message); }
  void warn(const std::string& message) override { add("warning", message); }

  [[nodiscard]] py::list take_reports() {
    std::vector<std::pair<const char*, std::string>> reports;
    {
      const std::lock_guard lock(mutex_);
      reports.swap(reports_);
    }
    py::list list;
    for (const auto& [kind, message] : reports) list.append(py::make_tuple(kind, py::bytes(message)));
    return list;
  }

  void stop() { stop_.request_stop(); }
  [[nodiscard]] std::stop_token token() const { return stop_.get_token(); }

 private:
  void add(const char* kind, const std::string& message) {
    const std::lock_guard lock(mutex_);
    reports_.emplace_back(kind, message);
  }

  std::mutex mutex_;
  std::vector<std::pair<const char*, std::string>> reports_;
  std::stop_source stop_;
};

template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release released;
  return work();
}

py::tuple to_python(const Records& records) { return py::make_tuple(records.columns(), py::bytes(records.bytes())); }

py::bytes run(Session& session, const std::string& command, const Words& arguments, const py::dict& arrays) {
  std::vector<py::buffer_info> held;
  held.reserve(arrays.size());
  apps::LentSamples lent;
  for (const auto& [name, array] : arrays) {
    const py::buffer_info& buffer = held.emplace_back(array.cast<py::buffer>().request());
    if (buffer.ndim != 1 || buffer.itemsize != 1 || buffer.strides.front() != 1)
      throw py::type_error("samples must be lent as contiguous bytes");
    lent[name.cast<std::string>()] = {static_cast<const std::uint8_t*>(buffer.ptr),
                                      static_cast<std::size_t>(buffer.size)};
  }
  return without_gil([&] { return apps::run_command(command, arguments, session, session.token(), lent); });
}

py::tuple samples_of(Session& session, const std::string& name, const py::kwargs& given) {
  sdr::SampleOptions options{.stop = session.token()};
  const auto take = [&]<class Value>(const char* key, Value& value) { value = given[key].cast<Value>(); };
  take("format", options.format);
  take("encoding", options.encoding);
  take("lsb_first", options.lsb_first);
  take("rate_hz", options.rate_hz);
  take("center_hz", options.center_hz);
  take("invert_spectrum", options.invert_spectrum);
  take("start_s", options.start_s);
  take("duration_s", options.duration_s);
  take("stream", options.stream);
  const auto [info, values] = without_gil([&] { return read_samples(name, options, session); });
  const py::bytearray bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]);
  return py::make_tuple(bytes, info.is_real, info.rate_hz, info.center_hz,
                        info.start_time ? to_iso8601(info.start_time->utc(), 9) : "");
}

py::tuple outline_of(const std::string& path) {
  const ScenarioOutline outline = outline_scenario(path);
  py::list files;
  for (const std::string& file : outline.input_files) files.append(py::bytes(file));
  return py::make_tuple(outline.receivers, outline.has_folder_for_each, files, outline.start_gps, outline.duration_s);
}

void raise(const char* kind, const std::exception& error, const char* json = "") {
  const py::object made =
      py::module_::import("perigee._errors").attr("from_core")(kind, py::bytes(error.what()), py::bytes(json));
  PyErr_SetObject(py::type::of(made).ptr(), made.ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const UsageError& error) {
    raise("usage", error);
  } catch (const apps::FailedWithResult& error) {
    raise("data", error, error.json());
  } catch (const DataError& error) {
    raise("data", error);
  }
}

void define(py::module_& module) {
  py::register_local_exception_translator(translate);
  py::class_<Session>(module, "Session")
      .def(py::init())
      .def("take_reports", &Session::take_reports)
      .def("stop", &Session::stop);

  module.attr("version") = std::string(version());
  module.def("main", [](const Words& arguments) { return without_gil([&] { return apps::run_program(arguments); }); });
  module.def("run", run);
  module.def("outline_scenario", outline_of);
  module.def("page_from_json", apps::report::page_from_json);

  module.def("read_samples", samples_of);
  module.def("read_observations", [](Session& session, const Words& paths) {
    return to_python(without_gil([&] { return read_observations(paths, session); }));
  });
  module.def("read_solution",
             [](Session& session, const std::string& path, const std::optional<std::string>& satellite) {
               return to_python(without_gil([&] { return read_solution(path, satellite, session); }));
             });
  module.def("read_sp3",
             [](const std::string& path) { return to_python(without_gil([&] { return read_sp3(path); })); });
  module.def("read_clocks",
             [](const std::string& path) { return to_python(without_gil([&] { return read_clocks(path); })); });
  module.def("read_text",
             [](const std::string& path) { return py::bytes(without_gil([&] { return nav::read_text_file(path); })); });
}

}  // namespace
}  // namespace perigee::python

PYBIND11_MODULE(_core, module) { perigee::python::define(module); }
