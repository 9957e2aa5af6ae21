#include "apps/sample_output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "apps/output_folder.hpp"
#include "core/error.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/output_file.hpp"
#include "sdr/input/sample_pipe.hpp"
#include "sdr/input/sigmf_writer.hpp"
#include "sim/synthesis/synthesiser.hpp"

namespace perigee::apps {
namespace {

namespace fs = std::filesystem;

/// The program that reads a pipe shows its own progress, on the same line.
class WithoutProgress final : public Reporter {
 public:
  explicit WithoutProgress(Reporter& reporter) : reporter_(reporter) {}
  void note(const std::string& message) override { reporter_.note(message); }
  void warn(const std::string& message) override { reporter_.warn(message); }

 private:
  Reporter& reporter_;
};

std::string numbered_name(std::size_t band) { return fmt::format("samples-{}", band + 1); }

fs::path file_of_band(const sim::Scenario& scenario, const fs::path& folder, std::size_t band, const char* extension) {
  return folder / ((scenario.bands.size() == 1 ? "samples" : numbered_name(band)) + extension);
}

std::uintmax_t size_bytes(const sim::Scenario& scenario) {
  std::uintmax_t bytes = 0;
  for (const auto& band : scenario.bands)
    bytes += band.sample_count(scenario.duration_s) / 8 * band.format.sample_bits();
  return bytes;
}

void require_space(const fs::path& folder, std::uintmax_t bytes) {
  std::error_code unknown;
  const std::uintmax_t available = fs::space(folder, unknown).available;
  if (unknown || available >= bytes) return;
  throw DataError(
      fmt::format("{}: the samples need {} MB and only {} MB are free; shorten the scenario, or choose a smaller "
                  "format or another folder",
                  folder.string(), bytes / 1'000'000, available / 1'000'000));
}

void announce_long_run(const sim::Truth& truth, Reporter& reporter) {
  constexpr double long_run_samples = 1e9;
  const sim::Scenario& scenario = truth.scenario();
  double samples = 0;
  for (const auto& band : scenario.bands) samples += band.rate_hz * scenario.duration_s * (band.bandwidth_hz ? 8 : 1);
  if (samples < long_run_samples) return;
  const double time_s = sim::estimate_run_time(truth).count();
  reporter.note(fmt::format(
      "the samples are {:.1f} GB, and will take about {} to make", static_cast<double>(size_bytes(scenario)) / 1e9,
      time_s < 120 ? fmt::format("{:.0f} s", std::ceil(time_s)) : fmt::format("{:.0f} min", time_s / 60)));
}

sdr::SigmfMetadata metadata_of(const sim::Scenario& scenario, const sim::SampleSettings& band) {
  return {band.format,
          band.rate_hz,
          band.center_hz,
          scenario.start,
          band.sample_count(scenario.duration_s),
          "Simulated by Perigee",
          band.bandwidth_hz,
          band.filter_center_hz};
}

void require_pipe(const sim::Scenario& scenario) {
  if (scenario.bands.empty()) throw UsageError("--pipe: the scenario has no samples to send; add [samples] to it");
  if (isatty(STDOUT_FILENO) != 0)
    throw UsageError("--pipe: standard output is a terminal; add '| perigee receive - -o DIR' or '> FILE'");
}

void write_to_pipe(const sim::Truth& truth, Reporter& reporter) {
  const sim::Scenario& scenario = truth.scenario();
  // A reader that stops is then an error with a message.
  std::signal(SIGPIPE, SIG_IGN);
#ifdef F_SETPIPE_SZ
  fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1 << 20);  // so that the two programs seldom wait for each other
#endif
  const auto write = [](const auto& bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size() && std::fflush(stdout) == 0) return;
    throw DataError("standard output: it takes no more samples; check the program or the disk that it leads to");
  };
  std::vector<sdr::SigmfMetadata> bands(scenario.bands.size());
  std::ranges::transform(scenario.bands, bands.begin(), [&](const auto& band) { return metadata_of(scenario, band); });
  write(sdr::sample_pipe_header(bands));

  const auto send = [&](std::size_t band, std::span<const std::uint8_t> bytes) {
    write(sdr::sample_pipe_chunk_header(band, bytes.size()));
    write(bytes);
  };
  WithoutProgress quieter(reporter);
  sim::synthesise_samples(truth, send, quieter);
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// Null for all.
Json names_json(std::span<const SatelliteId> satellites) {
  Json names;
  for (const SatelliteId satellite : satellites) names.push_back(to_string(satellite));
  return names;
}

Json fade_json(const sim::Fade& fade) {
  return {{"satellites", names_json(fade.satellites)},
          {"start_s", fade.start_s},
          {"duration_s", fade.duration_s},
          {"loss_db", fade.loss_db},
          {"ramp_s", fade.ramp_s}};
}

Json echo_json(const sim::Echo& echo) {
  return {{"satellites", names_json(echo.satellites)},
          {"delay_m", echo.delay_m},
          {"delay_rate_mps", echo.delay_rate_mps},
          {"gain_db", echo.gain_db},
          {"phase_deg", rounded(360 * echo.phase_cycles, 10)}};
}

Json interferer_json(const sim::Interferer& interferer) {
  const bool pulses = interferer.duty < 1;
  return {{"frequency_hz", interferer.frequency_hz},
          {"power_dbhz", interferer.power_dbhz},
          {"pulse_s", pulses ? Json(rounded(interferer.duty * interferer.period_s, 12)) : Json()},
          {"period_s", pulses ? Json(interferer.period_s) : Json()}};
}

Json band_json(const sim::Scenario& scenario, std::size_t index) {
  const sim::SampleSettings& band = scenario.bands[index];
  Json json{{"rate_hz", band.rate_hz},
            {"center_hz", band.center_hz},
            {"format", dsp::format_name(band.format)},
            {"noise", band.noise},
            {"multiplex", band.multiplex},
            {"bandwidth_hz", or_null(band.bandwidth_hz)},
            {"filter_center_hz", or_null(band.filter_center_hz)},
            {"bits", band.bits.value_or(band.format.bits)},
            {"agc_time_s", or_null(band.agc_time_s)},
            {"signals", Json::array()},
            {"echoes", Json::array()},
            {"fades", Json::array()},
            {"interference", Json::array()}};
  for (const SignalId signal : sim::signals_in_band(scenario.bands, index, scenario.signals))
    json["signals"].push_back(dsp::signal_of(signal).name);
  for (const sim::Echo& echo : band.echoes) json["echoes"].push_back(echo_json(echo));
  for (const sim::Fade& fade : band.fades) json["fades"].push_back(fade_json(fade));
  for (const sim::Interferer& interferer : band.interference)
    json["interference"].push_back(interferer_json(interferer));
  return json;
}

template <class Describe>
Json for_each_band(const sim::Scenario& scenario, const Describe& describe) {
  Json all;
  for (std::size_t band = 0; band < scenario.bands.size(); ++band) all.push_back(describe(band));
  return all.size() == 1 ? Json(all[0]) : all;
}

}  // namespace

fs::path recording_path(const sim::Scenario& scenario, const fs::path& folder) {
  return folder / (scenario.bands.size() > 1 ? "samples.sigmf-collection" : "samples.sigmf-meta");
}

void prepare_recording(const sim::Scenario& scenario, const fs::path& folder, const std::vector<fs::path>& inputs,
                       SampleRoute route) {
  if (route == SampleRoute::pipe) require_pipe(scenario);
  prepare_output_folder(folder, {"samples.sigmf-data", "samples.sigmf-meta", "samples.sigmf-collection"}, inputs);
  for (std::size_t band = 0;; ++band) {
    const std::string metadata = numbered_name(band) + ".sigmf-meta";
    const std::string data = numbered_name(band) + ".sigmf-data";
    if (std::error_code unknown; band >= scenario.bands.size() && !fs::exists(folder / metadata, unknown)) break;
    prepare_output_folder(folder, {metadata, data}, inputs);
  }
  if (route == SampleRoute::files) require_space(folder, size_bytes(scenario) * scenario.receiver_names().size());
}

void write_recording(const sim::Truth& truth, const fs::path& folder, Console& console, SampleRoute route) {
  const sim::Scenario& scenario = truth.scenario();
  announce_long_run(truth, console);
  if (route == SampleRoute::pipe) return write_to_pipe(truth, console);
  // The metadata goes first, so that an interrupted run leaves a recording that opens and is known to be short.
  std::vector<fs::path> recordings(scenario.bands.size());
  std::vector<nav::OutputFile> files;
  files.reserve(recordings.size());
  for (std::size_t band = 0; band < recordings.size(); ++band) {
    recordings[band] = file_of_band(scenario, folder, band, ".sigmf-meta");
    sdr::write_sigmf_metadata(recordings[band], metadata_of(scenario, scenario.bands[band]));
    files.emplace_back(file_of_band(scenario, folder, band, ".sigmf-data"));
  }
  if (recordings.size() > 1) sdr::write_sigmf_collection(recording_path(scenario, folder), recordings);

  const auto write = [&](std::size_t band, std::span<const std::uint8_t> bytes) {
    files[band].write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  };
  sim::synthesise_samples(truth, write, console);
  console.clear_progress();
}

Json bands_json(const sim::Scenario& scenario) {
  return for_each_band(scenario, [&](std::size_t band) { return band_json(scenario, band); });
}

Json sample_counts_json(const sim::Scenario& scenario) {
  return for_each_band(scenario,
                       [&](std::size_t band) { return scenario.bands[band].sample_count(scenario.duration_s); });
}

}  // namespace perigee::apps
