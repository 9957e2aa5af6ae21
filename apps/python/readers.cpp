#include "apps/python/readers.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "apps/compared_files.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"
#include "nav/formats/rinex_clock.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/sp3.hpp"
#include "sim/scenario/scenario.hpp"

namespace perigee::python {
namespace {

constexpr std::size_t satellite_width = 3;

template <class Vector>
void put_axes(Records& records, const std::array<std::string_view, 3>& names, const std::optional<Vector>& vector) {
  records.put(names[0], vector ? std::optional(vector->x) : std::nullopt);
  records.put(names[1], vector ? std::optional(vector->y) : std::nullopt);
  records.put(names[2], vector ? std::optional(vector->z) : std::nullopt);
}

void put_row(Records& records, GpsTime time, const Observation& observation) {
  records.put("time_gps", time);
  records.put_text("satellite", to_string(observation.satellite), satellite_width);
  records.put_text("signal", std::string{observation.code.band, observation.code.attribute}, 2);
  records.put("carrier_hz", observation.carrier_hz > 0 ? std::optional(observation.carrier_hz) : std::nullopt);
  records.put("pseudorange_m", observation.pseudorange_m);
  records.put("phase_cycles", observation.phase_cycles);
  records.put("doppler_hz", observation.doppler_hz);
  records.put("cn0_dbhz", observation.cn0_dbhz);
  records.put_flag("lock_lost", observation.lock_lost);
  records.put_flag("half_cycle_open", observation.half_cycle_open);
}

void put_row(Records& records, const std::string& satellite, const nav::OrbitSample& sample) {
  records.put("time_gps", sample.time);
  records.put_text("satellite", satellite, satellite_width);
  put_axes(records, {"x_m", "y_m", "z_m"}, sample.position);
  put_axes(records, {"vx_mps", "vy_mps", "vz_mps"}, sample.velocity);
  records.put("clock_offset_s", sample.clock_offset_s);
  records.put_flag("manoeuvre", sample.manoeuvre);
  records.put_flag("clock_jump", sample.clock_jump);
  records.put_flag("orbit_predicted", sample.orbit_predicted);
  records.put_flag("clock_predicted", sample.clock_predicted);
}

void put_row(Records& records, SatelliteId satellite, const nav::ClockSample& sample) {
  records.put("time_gps", sample.time);
  records.put_text("satellite", to_string(satellite), satellite_width);
  records.put("clock_offset_s", sample.offset_s);
  records.put_flag("clock_jump", sample.jumped);
}

void put_row(Records& records, const nav::SolutionRow& row, bool has_status) {
  constexpr std::size_t status_width = 6;
  const nav::Geodetic site = nav::to_geodetic(row.position);
  records.put("time_gps", row.time);
  put_axes(records, {"x_m", "y_m", "z_m"}, std::optional(row.position));
  records.put_text("status", has_status ? name_of(row.status) : "", status_width);
  records.put("latitude_deg", site.latitude_rad / radians_per_degree);
  records.put("longitude_deg", site.longitude_rad / radians_per_degree);
  records.put("height_m", site.height_m);
  put_axes(records, {"vx_mps", "vy_mps", "vz_mps"}, row.velocity);
  records.put_flag("weak", row.weak);
}

/// `Tracks` maps each satellite to its samples.
template <class Tracks>
Records records_of(const Tracks& tracks) {
  Records records;
  put_row(records, typename Tracks::key_type{}, typename Tracks::mapped_type::value_type{});
  records.end_heading();
  for (const auto& [satellite, track] : tracks) {
    for (const auto& sample : track) put_row(records, satellite, sample);
  }
  return records;
}

/// The samples are in memory twice on their way to NumPy, and a recording may be far larger than that.
void require_memory(const sdr::StreamInfo& info, std::size_t count) {
  const double memory_bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto bytes = static_cast<double>(count * sizeof(std::complex<float>));
  if (2 * bytes < memory_bytes) return;
  throw UsageError(
      fmt::format("{}: the samples would take {:.1f} GB of memory; read a part with --start and --duration", info.name,
                  bytes / 1e9));
}

}  // namespace

Records read_observations(const std::vector<std::string>& paths, Reporter& reporter) {
  const std::vector<std::filesystem::path> files(paths.begin(), paths.end());
  const nav::ObservationFile file = nav::read_rinex_observations(files, reporter);
  Records records;
  put_row(records, GpsTime(), Observation());
  records.end_heading();
  for (const ObservationEpoch& epoch : file.epochs) {
    for (const Observation& observation : epoch.observations) put_row(records, epoch.time, observation);
  }
  return records;
}

Records read_sp3(const std::string& path) { return records_of(nav::read_sp3(path).tracks); }

Records read_clocks(const std::string& path) { return records_of(nav::read_rinex_clock(path).tracks); }

Records read_solution(const std::string& path, const std::optional<std::string>& satellite, Reporter& reporter) {
  const std::vector<nav::SolutionRow> rows = apps::read_solution(path, {.satellite = satellite}, reporter);
  Records records;
  const bool has_status = !apps::is_orbit_table(nav::identify_file(path));
  put_row(records, rows.front(), has_status);
  records.end_heading();
  for (const nav::SolutionRow& row : rows) put_row(records, row, has_status);
  return records;
}

Samples read_samples(const std::string& name, const sdr::SampleOptions& options, Reporter& reporter) {
  constexpr std::size_t block = 1 << 18;
  if (sdr::is_live(name) && !options.duration_s)
    throw UsageError(fmt::format("{}: a live source has no end; give --duration", sdr::shown_name(name)));
  // Raw samples without a centre are taken as L1's, as on the command line.
  const std::vector<double> carriers_hz(options.format ? 1 : 0, l1_carrier_hz);
  const sdr::SampleSources sources = sdr::open_streams(name, options, carriers_hz, reporter);
  sdr::SampleSource& source = *sources.front();
  Samples samples{source.info()};
  const std::size_t expected = samples.info.length.value_or(0);
  require_memory(samples.info, expected);
  samples.values.reserve(expected + block);
  for (std::size_t given = 1; given > 0 && !options.stop.stop_requested();) {
    const std::size_t count = samples.values.size();
    require_memory(samples.info, count);
    samples.values.resize(count + block);
    given = source.read(std::span(samples.values).subspan(count));
    samples.values.resize(count + given);
    for (const sdr::Gap& gap : source.take_gaps()) {
      reporter.warn(fmt::format("{}: {} at sample {}; {}", samples.info.name, gap.cause, gap.position,
                                gap.length ? "zeros stand for what is lost" : "an unknown number are missing there"));
    }
  }
  return samples;
}

ScenarioOutline outline_scenario(const std::string& path) {
  const sim::Scenario scenario = sim::read_scenario(path);
  const std::vector<std::filesystem::path> files = scenario.input_files();
  return {.receivers = scenario.receiver_names(),
          .has_folder_for_each = !scenario.formation.empty() || scenario.walker.has_value(),
          .input_files = {files.begin(), files.end()},
          .start_gps = to_iso8601(scenario.start),
          .duration_s = scenario.duration_s};
}

}  // namespace perigee::python
