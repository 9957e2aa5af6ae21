#include "apps/simulation.hpp"

#include <fmt/core.h>

#include "apps/json.hpp"
#include "apps/output_folder.hpp"
#include "core/error.hpp"
#include "core/version.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/output_file.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "sdr/input/sigmf_writer.hpp"
#include "sim/synthesis/synthesiser.hpp"

namespace perigee::apps {
namespace {

std::string truth_csv(const sim::Truth& truth) {
  const sim::Scenario& scenario = truth.scenario();
  std::string text = "time_gps,x_m,y_m,z_m,vx_mps,vy_mps,vz_mps\n";
  const GpsTime first = scenario.start - Seconds{scenario.start.fraction_s()};
  for (GpsTime time = first; (time - scenario.start).count() <= scenario.duration_s; time = time + Seconds{1}) {
    const auto [p, v] = truth.receiver(time);
    text +=
        fmt::format("{},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f}\n", to_iso8601(time), p.x, p.y, p.z, v.x, v.y, v.z);
  }
  return text;
}

Json receiver_json(const sim::Site& site) {
  return {{"site",
           {{"latitude_deg", rounded(site.start.latitude_rad / radians_per_degree, 10)},
            {"longitude_deg", rounded(site.start.longitude_rad / radians_per_degree, 10)},
            {"height_m", site.start.height_m},
            {"velocity_enu_mps", {site.velocity_mps.east, site.velocity_mps.north, site.velocity_mps.up}}}}};
}

Json receiver_json(const sim::Orbit& orbit) {
  const auto degrees = [](double angle_rad) { return rounded(angle_rad / radians_per_degree, 10); };
  return {{"orbit",
           {{"height_m", orbit.height_m},
            {"eccentricity", orbit.eccentricity},
            {"inclination_deg", degrees(orbit.inclination_rad)},
            {"node_longitude_deg", degrees(orbit.node_longitude_rad)},
            {"argument_of_perigee_deg", degrees(orbit.perigee_rad)},
            {"mean_anomaly_deg", degrees(orbit.mean_anomaly_rad)}}}};
}

/// Laid out like the scenario file, with its defaults filled in.
Json settings_json(const sim::Scenario& scenario) {
  Json signals = Json::array();
  for (const SignalId signal : scenario.signals) signals.push_back(dsp::signal_of(signal).name);
  Json satellites;
  for (const SatelliteId satellite : scenario.satellites) satellites.push_back(to_string(satellite));
  Json receiver = std::visit([](const auto& kind) { return receiver_json(kind); }, scenario.receiver);
  receiver["elevation_mask_deg"] = rounded(scenario.elevation_mask_rad / radians_per_degree, 10);
  receiver["oscillator"]["offset_ppm"] = scenario.oscillator_offset_ppm;
  return {{"start_gps", to_iso8601(scenario.start, 9)},
          {"duration_s", scenario.duration_s},
          {"seed", scenario.seed},
          {"signals", signals},
          {"receiver", receiver},
          {"constellation",
           {{"navigation_file", scenario.navigation_file ? Json(scenario.navigation_file->string()) : Json()},
            {"satellites", satellites},
            {"cn0_dbhz", scenario.cn0_dbhz}}},
          {"atmosphere",
           {{"ionosphere", scenario.ionosphere ? "klobuchar" : "none"},
            {"troposphere", scenario.troposphere ? "standard" : "none"}}},
          {"samples",
           {{"rate_hz", scenario.samples.rate_hz},
            {"center_hz", scenario.samples.center_hz},
            {"format", dsp::format_name(scenario.samples.format)},
            {"noise", scenario.samples.noise}}}};
}

Json sky_json(const sim::Truth& truth) {
  const GpsTime start = truth.scenario().start;
  Json rows = Json::array();
  for (const sim::Transmission& transmission : truth.in_view(start)) {
    const nav::LookAngles look = truth.arrival(transmission, start).look;
    rows.push_back({{"signal", dsp::signal_of(transmission.signal).name},
                    {"prn", transmission.satellite.number},
                    {"azimuth_deg", rounded(look.azimuth_rad / radians_per_degree, 1)},
                    {"elevation_deg", rounded(look.elevation_rad / radians_per_degree, 1)},
                    {"doppler_hz", rounded(truth.doppler_hz(transmission, start), 1)}});
  }
  return rows;
}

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

std::string simulate_into_folder(const sim::Truth& truth, const std::string& scenario_name,
                                 const std::filesystem::path& folder, Terminal& terminal) {
  const sim::Scenario& scenario = truth.scenario();
  const sim::SampleSettings& samples = scenario.samples;
  const std::int64_t count = sim::sample_count(scenario);
  prepare_output_folder(folder,
                        {"samples.sigmf-data", samples_metadata_name, "navigation.rnx", "truth.csv", "summary.json"},
                        {scenario_name, scenario.navigation_file.value_or("")});
  require_space(folder, count / 8 * samples.format.sample_bits());

  // The metadata goes first, so that an interrupted run leaves a recording that opens and is known to be short.
  sdr::write_sigmf_metadata(folder / samples_metadata_name, {samples.format, samples.rate_hz, samples.center_hz,
                                                             scenario.start, count, "Simulated by Perigee"});
  nav::write_rinex_navigation(folder / "navigation.rnx", truth.broadcast());
  nav::write_whole_file(folder / "truth.csv", truth_csv(truth));
  nav::OutputFile data(folder / "samples.sigmf-data");
  const auto write = [&](std::span<const std::uint8_t> bytes) {
    data.write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  };
  sim::synthesise_samples(truth, write, terminal);
  terminal.clear_progress();

  std::string summary = to_text({{"format_version", summary_version},
                                 {"version", version()},
                                 {"command", "simulate"},
                                 {"input", {{"scenario", scenario_name}}},
                                 {"settings", settings_json(scenario)},
                                 {"samples", count},
                                 {"satellites", sky_json(truth)},
                                 {"warnings", terminal.warnings()}});
  nav::write_whole_file(folder / "summary.json", summary);
  return summary;
}

}  // namespace perigee::apps
