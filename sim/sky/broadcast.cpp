#include "sim/sky/broadcast.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/sbas.hpp"
#include "sim/sky/nominal_constellation.hpp"
#include "sim/sky/schedule.hpp"

namespace perigee::sim {
namespace {

GpsTime end_of(const Scenario& scenario) { return scenario.start + Seconds{scenario.duration_s}; }

nav::BroadcastStore nominal_messages(const Scenario& scenario) {
  nav::BroadcastStore store;
  for (const System system : {System::gps, System::galileo, System::beidou, System::qzss, System::navic}) {
    for (const nav::Ephemeris& e : nominal_constellation(system, scenario.start)) store.add(e);
  }
  for (const nav::Ephemeris& e : nominal_constellation(System::glonass, scenario.start)) {
    const nav::SatelliteState state = e.state(e.toe);
    store.add(nav::GlonassEphemeris{.satellite = e.satellite,
                                    .channel = nominal_glonass_channel(e.satellite.number),
                                    .toe = e.toe,
                                    .position = state.position,
                                    .velocity = state.velocity,
                                    .acceleration_mps2 = {e.tgd_s * 300, -e.tgd_s * 200, e.tgd_s * 100},
                                    .clock_offset_s = state.clock_offset_s,
                                    .clock_drift = state.clock_drift,
                                    .l2_minus_l1_delay_s = e.tgd_s});
  }
  for (const nav::Ephemeris& e : nominal_constellation(System::sbas, scenario.start)) {
    const nav::SatelliteState state = e.state(e.toe);
    const auto gained = e.state(e.toe + Seconds{1}).velocity - state.velocity;
    store.add(nav::SbasEphemeris{.satellite = e.satellite,
                                 .issue = e.issue,
                                 .toe = e.toe,
                                 .position = state.position,
                                 .velocity = state.velocity,
                                 .acceleration_mps2 = {gained.x, gained.y, gained.z},
                                 .clock_offset_s = state.clock_offset_s,
                                 .clock_drift = state.clock_drift,
                                 .accuracy_m = 2.0});
  }
  return store;
}

std::optional<AnyEphemeris> on_air(const nav::BroadcastStore& source, SatelliteId satellite, GpsTime time) {
  if (satellite.system == System::glonass) {
    const auto* found = source.best_glonass(satellite, time);
    return found ? std::optional<AnyEphemeris>(nav::rounded_to_glonass(*found)) : std::nullopt;
  }
  if (satellite.system == System::sbas) {
    const auto* found = source.best_sbas(satellite, time);
    return found ? std::optional<AnyEphemeris>(nav::rounded_to_sbas(*found)) : std::nullopt;
  }
  const nav::Ephemeris* found = source.best(satellite, time);
  if (!found || !found->describes_an_orbit()) return std::nullopt;
  nav::Ephemeris first = *found;
  if (first.kind == nav::EphemerisKind::fnav) first.kind = nav::EphemerisKind::inav;
  if (first.kind != first_kind(satellite.system)) return std::nullopt;
  return in_message(first, first.kind);
}

/// The one on the air at the start if it lasts to the end, or else a later one that reaches back.
std::optional<AnyEphemeris> lasting_ephemeris(const nav::BroadcastStore& source, SatelliteId satellite,
                                              const Scenario& scenario) {
  for (const double share : {0.0, 0.5, 1.0}) {
    auto found = on_air(source, satellite, scenario.start + share * Seconds{scenario.duration_s});
    if (!found || !lasts(*found, scenario.start, end_of(scenario))) continue;
    std::visit([&](auto& e) { e.transmitted = scenario.start; }, *found);
    return found;
  }
  return std::nullopt;
}

/// Adds the first message, and the others that the scenario's signals carry.
void add_messages(const Transmitter& transmitter, const Scenario& scenario, nav::BroadcastStore& store) {
  std::visit([&](const auto& e) { store.add(e); }, transmitter.ephemeris);
  for (const SignalId id : scenario.signals) {
    if (!transmitter.prn(id)) continue;
    const MessageId message = dsp::signal_of(id).message;
    if (message == MessageId::l3oc)
      store.add(nav::rounded_to_l3oc(std::get<nav::GlonassEphemeris>(transmitter.ephemeris)));
    const auto kind = kind_of(message);
    if (!kind) continue;
    const auto& first = std::get<nav::Ephemeris>(transmitter.ephemeris);
    if (*kind == first.kind) continue;
    if (*kind == nav::EphemerisKind::fnav) {
      store.add(in_message(first, *kind));
      continue;
    }
    const double grid_steps = std::round(((scenario.start - first.toe).count() + scenario.duration_s / 2) / 300);
    const GpsTime anchor = slot_at(first.satellite.system, *kind, first.toe).toe;
    const double off_grid_s = std::remainder((first.toe - anchor).count(), 300);
    store.add(in_message(referred_to(first, first.toe + Seconds{300 * grid_steps - off_grid_s}), *kind));
  }
}

std::vector<SatelliteId> satellites_of(const nav::BroadcastStore& store) {
  std::vector<SatelliteId> all = store.satellites();
  for (const auto& entry : store.glonass()) all.push_back(entry.first);
  for (const auto& entry : store.sbas()) all.push_back(entry.first);
  return all;
}

/// Sends the parameters through page 18 of subframe 4, which starts 528 s into the week.
std::optional<nav::Klobuchar> as_broadcast(const nav::Klobuchar& klobuchar, GpsTime time) {
  const GpsTime page_start = GpsTime::from_week(time.week(), 528);
  const auto frame = nav::check_lnav_subframe(nav::encode_lnav_subframe(page_start, {}, {.klobuchar = klobuchar}));
  return frame ? nav::make_lnav_decoder({System::gps, 1})->decode(*frame, page_start).parameters.klobuchar
               : std::nullopt;
}

void check_complete(const Sky& sky, const Scenario& scenario) {
  const auto fail = [&](std::string_view what, std::string_view cure) {
    throw DataError(fmt::format("{}: no ephemeris of {} lasts from {} for {:g} s; {}",
                                scenario.navigation_file.value_or("the nominal constellation").string(), what,
                                to_iso8601(scenario.start, 0), scenario.duration_s, cure));
  };
  for (const SatelliteId satellite : scenario.satellites) {
    if (!sky.transmitters.contains(satellite)) fail(to_string(satellite), "take it out of constellation.satellites");
  }
  if (!scenario.satellites.empty()) return;
  for (const SignalId id : scenario.signals) {
    if (std::ranges::none_of(sky.transmitters, [&](const auto& entry) { return entry.second.prn(id).has_value(); })) {
      fail(system_name(dsp::signal_of(id).system), "choose a start_gps and signals that the file covers");
    }
  }
}

}  // namespace

std::optional<int> Transmitter::prn(SignalId id) const {
  const dsp::Signal& signal = dsp::signal_of(id);
  const SatelliteId satellite = std::visit([](const auto& e) { return e.satellite; }, ephemeris);
  if (signal.system != satellite.system) return std::nullopt;
  const int prn = signal.channel_spacing_hz != 0 ? std::get<nav::GlonassEphemeris>(ephemeris).channel
                                                 : satellite.number - signal.satellite(0).number;
  return signal.prns.holds(prn) ? std::optional(prn) : std::nullopt;
}

Sky make_sky(const Scenario& scenario, Reporter& reporter) {
  const nav::BroadcastStore source = scenario.navigation_file
                                         ? nav::read_rinex_navigation(*scenario.navigation_file).store
                                         : nominal_messages(scenario);
  Sky sky;
  std::string left_out;
  for (const SatelliteId satellite : satellites_of(source)) {
    const auto of_system = [&](SignalId id) { return dsp::signal_of(id).system == satellite.system; };
    if (std::ranges::none_of(scenario.signals, of_system)) continue;
    if (!scenario.satellites.empty() && std::ranges::count(scenario.satellites, satellite) == 0) continue;
    const auto ephemeris = lasting_ephemeris(source, satellite, scenario);
    if (!ephemeris) {
      left_out += ' ' + to_string(satellite);
      continue;
    }
    Transmitter transmitter{*ephemeris};
    if (std::ranges::none_of(scenario.signals, [&](SignalId id) { return transmitter.prn(id).has_value(); })) continue;
    transmitter.code_delays_s = code_delays_s(*ephemeris);
    add_messages(transmitter, scenario, sky.broadcast);
    sky.transmitters.emplace(satellite, transmitter);
  }
  check_complete(sky, scenario);
  if (!left_out.empty()) reporter.note("left out, since no ephemeris lasts through the scenario:" + left_out);

  // All systems keep GPS time here, and Galileo says so.
  nav::SystemParameters parameters{.galileo_minus_gps = nav::TimeOffset{.reference = scenario.start}};
  if (scenario.ionosphere) {
    const auto& given = source.parameters().klobuchar;
    if (!given && scenario.navigation_file)
      reporter.note("the navigation file has no Klobuchar parameters; using nominal ones");
    parameters.klobuchar = as_broadcast(given.value_or(nominal_ionosphere()), scenario.start);
    parameters.qzss_klobuchar = parameters.beidou_klobuchar = parameters.navic_klobuchar = parameters.klobuchar;
  }
  sky.broadcast.add(parameters);
  return sky;
}

}  // namespace perigee::sim
