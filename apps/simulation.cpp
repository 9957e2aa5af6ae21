#include "apps/simulation.hpp"

#include <fmt/core.h>

#include "apps/json.hpp"
#include "apps/output_folder.hpp"
#include "apps/sample_output.hpp"
#include "core/version.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/output_file.hpp"
#include "nav/formats/rinex_navigation.hpp"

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
  Json receiver = scenario.receiver.index() == 0 ? receiver_json(std::get<sim::Site>(scenario.receiver))
                                                 : receiver_json(std::get<sim::Orbit>(scenario.receiver));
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
          {"samples", bands_json(scenario)}};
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

}  // namespace

std::string simulate_into_folder(const sim::Truth& truth, const std::string& scenario_name,
                                 const std::filesystem::path& folder, Terminal& terminal) {
  const sim::Scenario& scenario = truth.scenario();
  const std::vector<std::filesystem::path> inputs{scenario_name, scenario.navigation_file.value_or("")};
  prepare_output_folder(folder, {"navigation.rnx", "truth.csv", "summary.json"}, inputs);
  prepare_recording(scenario, folder, inputs);

  nav::write_rinex_navigation(folder / "navigation.rnx", truth.broadcast());
  nav::write_whole_file(folder / "truth.csv", truth_csv(truth));
  write_recording(truth, folder, terminal);

  std::string summary = to_text({{"format_version", summary_version},
                                 {"version", version()},
                                 {"command", "simulate"},
                                 {"input", {{"scenario", scenario_name}}},
                                 {"settings", settings_json(scenario)},
                                 {"samples", sample_counts_json(scenario)},
                                 {"satellites", sky_json(truth)},
                                 {"warnings", terminal.warnings()}});
  nav::write_whole_file(folder / "summary.json", summary);
  return summary;
}

}  // namespace perigee::apps
