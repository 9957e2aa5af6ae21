#include "apps/simulation_summary.hpp"

#include "apps/sample_output.hpp"
#include "dsp/signal_table.hpp"
#include "nav/spacecraft/spacecraft.hpp"

namespace perigee::apps {
namespace {

Json path_json(const std::optional<std::filesystem::path>& path) { return path ? Json(path->string()) : Json(); }

Json motion_json(const sim::Site& site) {
  return {{"site",
           {{"latitude_deg", rounded(site.start.latitude_rad / radians_per_degree, 10)},
            {"longitude_deg", rounded(site.start.longitude_rad / radians_per_degree, 10)},
            {"height_m", site.start.height_m},
            {"velocity_enu_mps", {site.velocity_mps.east, site.velocity_mps.north, site.velocity_mps.up}}}}};
}

Json motion_json(const sim::Orbit& orbit) {
  const auto degrees = [](double angle_rad) { return rounded(angle_rad / radians_per_degree, 10); };
  return {{"orbit",
           {{"height_m", orbit.height_m},
            {"eccentricity", orbit.eccentricity},
            {"inclination_deg", degrees(orbit.inclination_rad)},
            {"node_longitude_deg", degrees(orbit.node_longitude_rad)},
            {"argument_of_perigee_deg", degrees(orbit.perigee_rad)},
            {"mean_anomaly_deg", degrees(orbit.mean_anomaly_rad)}}}};
}

Json motion_json(const sim::StateVector& state) {
  return {{"state",
           {{"position_m", state.position_m},
            {"velocity_mps", state.velocity_mps},
            {"frame", state.celestial ? "gcrf" : "itrf"}}}};
}

Json motion_json(const sim::RecordedPath& path) {
  return {{"trajectory",
           {{"file", path.file.string()}, {"satellite", path.satellite.empty() ? Json() : Json(path.satellite)}}}};
}

Json antenna_json(const sim::Scenario& scenario) {
  const sim::AntennaSettings& antenna = scenario.antenna;
  std::array offset_m{antenna.offset_m.east, antenna.offset_m.north, antenna.offset_m.up};
  if (const auto& spacecraft = scenario.spacecraft)
    offset_m = {spacecraft->antenna.offset.x, spacecraft->antenna.offset.y, spacecraft->antenna.offset.z};
  return {{"offset_m", offset_m},
          {"type", antenna.type.empty() ? Json() : Json(antenna.type)},
          {"gain_dbi", antenna.gain_dbi},
          {"noise_temperature_k", antenna.noise_temperature_k}};
}

Json receiver_json(const sim::Scenario& scenario) {
  Json receiver = std::visit([](const auto& kind) { return motion_json(kind); }, scenario.receiver);
  if (receiver.contains("orbit") || receiver.contains("state")) {
    receiver.front()["forces"] = scenario.propagation.full_forces ? "full" : "two-body";
    if (scenario.propagation.full_forces) receiver.front()["gravity_degree"] = scenario.propagation.gravity_degree;
  }
  receiver["name"] = scenario.name;
  receiver["elevation_mask_deg"] = rounded(scenario.elevation_mask_rad / radians_per_degree, 10);
  const sim::Stability& stability = scenario.oscillator.stability;
  receiver["oscillator"] = {{"offset_ppm", scenario.oscillator_offset_ppm},
                            {"type", scenario.oscillator.type},
                            {"allan_deviation", {stability.white, stability.flicker, stability.random_walk}},
                            {"steered", scenario.oscillator.steered}};
  receiver["antenna"] = antenna_json(scenario);
  if (!scenario.spacecraft) return receiver;
  receiver["spacecraft"] = scenario.spacecraft_source.empty() ? Json() : Json(scenario.spacecraft_source);
  receiver["mass_kg"] = scenario.spacecraft->mass_kg;
  receiver["attitude_file"] = path_json(scenario.attitude_file);
  return receiver;
}

Json formation_json(const sim::Scenario& scenario) {
  Json members = Json::array();
  for (const auto& [name, offset_m] : scenario.formation)
    members.push_back({{"name", name}, {scenario.in_orbit() ? "offset_rac_m" : "offset_enu_m", offset_m}});
  return members;
}

Json walker_json(const std::optional<sim::Walker>& walker) {
  if (!walker) return {};
  return {{"satellites", walker->satellites}, {"planes", walker->planes}, {"phasing", walker->phasing}};
}

Json constellation_json(const sim::Scenario& scenario) {
  Json satellites;
  for (const SatelliteId satellite : scenario.satellites) satellites.push_back(to_string(satellite));
  Json products = Json::array();
  for (const std::filesystem::path& path : scenario.product_files) products.push_back(path.string());
  return {{"navigation_file", path_json(scenario.navigation_file)},
          {"almanac_file", path_json(scenario.almanac_file)},
          {"product_files", products},
          {"satellites", satellites},
          {"cn0_dbhz", scenario.errors.link_budget ? Json() : Json(scenario.cn0_dbhz)}};
}

Json atmosphere_json(const sim::Scenario& scenario) {
  const char* ionosphere = scenario.chapman_ionosphere ? "chapman" : "klobuchar";
  const char* troposphere = scenario.climate_troposphere ? "climate" : "standard";
  return {{"ionosphere", scenario.ionosphere ? ionosphere : "none"},
          {"troposphere", scenario.troposphere ? troposphere : "none"},
          {"vertical_tec_tecu", scenario.chapman_ionosphere ? Json(scenario.vertical_tec_tecu) : Json()}};
}

Json errors_json(const sim::Errors& errors) {
  Json table{{"preset", name_of(errors.preset)}};
  for (const auto& key : sim::effect_keys) table[std::string(key.name)] = errors.*key.member;
  for (const auto& key : sim::random_error_keys) table[std::string(key.name)] = errors.*key.member;
  return table;
}

Json observations_json(const std::optional<sim::ObservationSettings>& settings) {
  if (!settings) return {};
  return {{"interval_s", settings->interval_s},
          {"rinex_version", settings->rinex_version},
          {"channels", or_null(settings->channels)},
          {"min_cn0_dbhz", settings->min_cn0_dbhz},
          {"code_bandwidth_hz", settings->code_bandwidth_hz},
          {"phase_bandwidth_hz", settings->phase_bandwidth_hz}};
}

}  // namespace

Json settings_json(const sim::Scenario& scenario) {
  Json signals = Json::array();
  for (const SignalId signal : scenario.signals) signals.push_back(dsp::signal_of(signal).name);
  return {
      {"start_gps", to_iso8601(scenario.start, 9)},
      {"duration_s", scenario.duration_s},
      {"seed", scenario.seed},
      {"signals", signals},
      {"receiver", receiver_json(scenario)},
      {"formation", formation_json(scenario)},
      {"walker", walker_json(scenario.walker)},
      {"constellation", constellation_json(scenario)},
      {"atmosphere", atmosphere_json(scenario)},
      {"errors", errors_json(scenario.errors)},
      {"products", {{"orbit_interval_s", scenario.orbit_interval_s}, {"clock_interval_s", scenario.clock_interval_s}}},
      {"observations", observations_json(scenario.observations)},
      {"samples", bands_json(scenario)}};
}

Json sky_json(const sim::Truth& truth) {
  const GpsTime start = truth.scenario().start;
  Json rows = Json::array();
  for (const sim::Transmission& transmission : truth.in_view(start)) {
    const nav::LookAngles look = truth.arrival(transmission, start).look;
    rows.push_back({{"signal", dsp::signal_of(transmission.signal).name},
                    {"satellite", to_string(transmission.satellite)},
                    {"prn", transmission.prn},
                    {"azimuth_deg", rounded(look.azimuth_rad / radians_per_degree, 1)},
                    {"elevation_deg", rounded(look.elevation_rad / radians_per_degree, 1)},
                    {"doppler_hz", rounded(truth.doppler_hz(transmission, start), 1)}});
  }
  return rows;
}

}  // namespace perigee::apps
