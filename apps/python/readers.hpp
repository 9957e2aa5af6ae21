#pragma once

#include <complex>

#include "apps/python/records.hpp"
#include "core/reporter.hpp"
#include "sdr/input/open.hpp"

namespace perigee::python {

[[nodiscard]] Records read_observations(const std::vector<std::string>& paths, Reporter& reporter);
[[nodiscard]] Records read_sp3(const std::string& path);
[[nodiscard]] Records read_clocks(const std::string& path);
[[nodiscard]] Records read_solution(const std::string& path, const std::optional<std::string>& satellite,
                                    Reporter& reporter);

struct Samples {
  sdr::StreamInfo info;
  std::vector<std::complex<float>> values;
};

/// Of several streams, it takes the first that `options` name, or else the first of all.
[[nodiscard]] Samples read_samples(const std::string& name, const sdr::SampleOptions& options, Reporter& reporter);

/// What a campaign must know of a scenario before it is simulated.
struct ScenarioOutline {
  std::vector<std::string> receivers;
  bool has_folder_for_each = false;
  std::vector<std::string> input_files;
  std::string start_gps;
  double duration_s = 0;
};

[[nodiscard]] ScenarioOutline outline_scenario(const std::string& path);

}  // namespace perigee::python
