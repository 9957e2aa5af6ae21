#include "apps/sample_output.hpp"

#include <fmt/core.h>

#include "apps/output_folder.hpp"
#include "core/error.hpp"
#include "nav/formats/output_file.hpp"
#include "sdr/input/sigmf_writer.hpp"
#include "sim/synthesis/synthesiser.hpp"

namespace perigee::apps {
namespace {

void require_space(const std::filesystem::path& folder, std::uintmax_t bytes) {
  std::error_code unknown;
  const std::uintmax_t available = std::filesystem::space(folder, unknown).available;
  if (unknown || available >= bytes) return;
  throw DataError(
      fmt::format("{}: the samples need {} MB and only {} MB are free; shorten the scenario, or choose a smaller "
                  "format or another folder",
                  folder.string(), bytes / 1'000'000, available / 1'000'000));
}

}  // namespace

std::filesystem::path recording_path(const sim::Scenario& /*scenario*/, const std::filesystem::path& folder) {
  return folder / "samples.sigmf-meta";
}

void prepare_recording(const sim::Scenario& scenario, const std::filesystem::path& folder,
                       const std::vector<std::filesystem::path>& inputs) {
  prepare_output_folder(folder, {"samples.sigmf-data", "samples.sigmf-meta"}, inputs);
  if (scenario.bands.empty()) return;
  require_space(folder, sim::sample_count(scenario) / 8 * scenario.bands[0].format.sample_bits());
}

void write_recording(const sim::Truth& truth, const std::filesystem::path& folder, Terminal& terminal) {
  const sim::Scenario& scenario = truth.scenario();
  if (scenario.bands.empty()) return;
  const sim::SampleSettings& band = scenario.bands[0];
  // The metadata goes first, so that an interrupted run leaves a recording that opens and is known to be short.
  sdr::write_sigmf_metadata(recording_path(scenario, folder), {band.format, band.rate_hz, band.center_hz, scenario.start,
                                                             sim::sample_count(scenario), "Simulated by Perigee"});
  nav::OutputFile data(folder / "samples.sigmf-data");
  const auto write = [&](std::size_t /*band*/, std::span<const std::uint8_t> bytes) {
    data.write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  };
  sim::synthesise_samples(truth, write, terminal);
  terminal.clear_progress();
}

Json bands_json(const sim::Scenario& scenario) {
  if (scenario.bands.empty()) return {};
  const sim::SampleSettings& band = scenario.bands[0];
  return {{"rate_hz", band.rate_hz},
          {"center_hz", band.center_hz},
          {"format", dsp::format_name(band.format)},
          {"noise", band.noise}};
}

Json sample_counts_json(const sim::Scenario& scenario) {
  return scenario.bands.empty() ? Json() : Json(sim::sample_count(scenario));
}

}  // namespace perigee::apps
