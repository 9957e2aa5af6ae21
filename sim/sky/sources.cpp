#include "sim/sky/sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/almanac_files.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/frames/earth.hpp"
#include "sim/sky/blend.hpp"
#include "sim/sky/nominal_constellation.hpp"
#include "sim/sky/schedule.hpp"

namespace perigee::sim {
namespace {

using Kind = Source::Kind;
using Sources = std::map<SatelliteId, Source>;

/// Nothing asks for a truth that differs from the messages, and GPS's last long enough.
bool one_message_may_serve(const Scenario& scenario) {
  const Errors& errors = scenario.errors;
  return scenario.duration_s <= 7200 && errors.broadcast == 0 && errors.satellite_clocks == 0 &&
         !errors.satellite_antennas;
}

Source following(const AnyEphemeris& first, Kind kind) {
  return {first, kind, [first](GpsTime time) { return state_of(first, time); }};
}

/// The first message of a satellite that has these elements.
AnyEphemeris message_of(const nav::Ephemeris& e) {
  const nav::SatelliteState state = e.state(e.toe);
  if (e.satellite.system == System::glonass) {
    // The pull of the Sun and the Moon is made up too.
    return rounded(nav::GlonassEphemeris{.satellite = e.satellite,
                                         .channel = nominal_glonass_channel(e.satellite.number),
                                         .toe = e.toe,
                                         .position = state.position,
                                         .velocity = state.velocity,
                                         .acceleration_mps2 = {e.tgd_s * 300, -e.tgd_s * 200, e.tgd_s * 100},
                                         .clock_offset_s = state.clock_offset_s,
                                         .clock_drift = state.clock_drift,
                                         .l2_minus_l1_delay_s = e.tgd_s});
  }
  if (e.satellite.system != System::sbas) return rounded(e);
  const auto gained = e.state(e.toe + Seconds{1}).velocity - state.velocity;
  return rounded(nav::SbasEphemeris{.satellite = e.satellite,
                                    .issue = e.issue,
                                    .toe = e.toe,
                                    .position = state.position,
                                    .velocity = state.velocity,
                                    .acceleration_mps2 = {gained.x, gained.y, gained.z},
                                    .clock_offset_s = state.clock_offset_s,
                                    .clock_drift = state.clock_drift,
                                    .accuracy_m = 2.0});
}

/// A made-up state vector is not worth sending for a satellite that is elsewhere.
AnyEphemeris made_up_message(SatelliteId satellite, GpsTime start) {
  const nav::Ephemeris e = made_up_terms(satellite, start);
  if (satellite.system == System::sbas) return nav::SbasEphemeris{.satellite = satellite, .accuracy_m = 2.0};
  return message_of(e);
}

Source from_elements(const nav::Ephemeris& elements, const Scenario& scenario) {
  const AnyEphemeris first = message_of(elements);
  if (one_message_may_serve(scenario) && lasts(first, scenario.start, scenario.end()))
    return following(first, Kind::one_message);
  if (std::holds_alternative<nav::Ephemeris>(first))
    return following(first, nav::is_beidou_geo(elements.satellite) ? Kind::other : Kind::elements);
  return {first, Kind::other, [elements](GpsTime time) { return elements.state(time); }};
}

nav::Ephemeris elements_of(const nav::Almanac& almanac, GpsTime start) {
  nav::Ephemeris e = made_up_terms(almanac.satellite, start);
  const GpsTime toe = std::exchange(e.toe, almanac.toa);
  e.sqrt_a = almanac.sqrt_a;
  e.eccentricity = almanac.eccentricity;
  e.inclination_rad = almanac.inclination_rad;
  e.node_rad = almanac.node_rad + nav::earth_rotation_radps * almanac.toa.seconds_of_week();
  e.node_rate_radps = almanac.node_rate_radps;
  e.perigee_rad = almanac.perigee_rad;
  e.mean_anomaly_rad = almanac.mean_anomaly_rad;
  // The clock of an old almanac would have run out of its field.
  if (std::chrono::abs(toe - almanac.toa) < Seconds{seconds_per_week}) e.toc = almanac.toa;
  e.af0_s = almanac.af0_s;
  e.af1 = almanac.af1;
  constexpr int all_signals_bad = 63;
  e.health = almanac.healthy.value_or(true) ? 0 : all_signals_bad;
  return referred_to(e, toe);
}

std::vector<nav::Almanac> read_almanacs(const Scenario& scenario, Reporter& reporter) {
  if (!scenario.almanac_file) return {};
  auto almanacs = nav::read_almanac(*scenario.almanac_file, scenario.start);
  if (const double days = std::chrono::abs(almanacs.front().toa - scenario.start).count() / seconds_per_day;
      days > 30) {
    reporter.warn(
        fmt::format("{}: the almanac is {:.0f} days from the start, so the satellites are not where the real "
                    "ones were; give one of that week",
                    scenario.almanac_file->string(), days));
  }
  return almanacs;
}

/// Any message of the system's first kind, as the satellite would send it.
std::optional<AnyEphemeris> as_first(const nav::Ephemeris* found) {
  if (found == nullptr || !found->describes_an_orbit()) return std::nullopt;
  nav::Ephemeris first = *found;
  if (first.kind == nav::EphemerisKind::fnav) first.kind = nav::EphemerisKind::inav;
  return first.kind == first_kind(first.satellite.system) ? std::optional(rounded(first)) : std::nullopt;
}

std::optional<AnyEphemeris> on_air(const nav::BroadcastStore& store, SatelliteId satellite, GpsTime time) {
  if (const auto* found = store.best_glonass(satellite, time))
    return found->kind == nav::GlonassMessage::fdma ? std::optional(rounded(*found)) : std::nullopt;
  if (const auto* found = store.best_sbas(satellite, time)) return rounded(*found);
  return as_first(store.best(satellite, time));
}

/// The first that is on the air from `time` on, or else the last before.
std::optional<AnyEphemeris> nearest_on_air(const nav::BroadcastStore& store, SatelliteId satellite,
                                           const Scenario& scenario) {
  constexpr Seconds step{600};
  constexpr Seconds reach{12 * 3600};
  for (GpsTime time = scenario.start; time < scenario.end() + reach; time = time + step) {
    if (auto found = on_air(store, satellite, time)) return found;
  }
  for (GpsTime time = scenario.start; time > scenario.start - reach; time = time - step) {
    if (auto found = on_air(store, satellite, time)) return found;
  }
  return std::nullopt;
}

std::map<GpsTime, int> health_of(const nav::BroadcastStore& store, SatelliteId satellite) {
  std::map<GpsTime, int> health;
  for (const nav::Ephemeris& e : store.ephemerides(satellite)) {
    if (e.kind == first_kind(satellite.system)) health[e.transmitted] = e.health;
  }
  if (!store.glonass().contains(satellite)) return health;
  for (const nav::GlonassEphemeris& e : store.glonass().at(satellite)) health[e.transmitted] = e.health;
  return health;
}

std::optional<Source> from_messages(const nav::BroadcastStore& store, SatelliteId satellite, const Scenario& scenario,
                                    bool may_blend) {
  if (one_message_may_serve(scenario)) {
    // The one on the air at the start if it lasts to the end, or else a later one that reaches back.
    for (const double share : {0.0, 0.5, 1.0}) {
      auto found = on_air(store, satellite, scenario.start + share * Seconds{scenario.duration_s});
      if (!found) continue;
      if (lasts(*found, scenario.start, scenario.end())) return following(*found, Kind::one_message);
    }
    if (satellite.system == System::gps || satellite.system == System::galileo) return std::nullopt;
    if (!on_air(store, satellite, scenario.start)) return std::nullopt;
  }
  if (!may_blend) return std::nullopt;
  const auto first = nearest_on_air(store, satellite, scenario);
  Path path = blended_path(store, satellite, {scenario.start, scenario.end()});
  if (!first || !path) return std::nullopt;
  return Source{*first, Kind::other, std::move(path), health_of(store, satellite)};
}

Source from_products(const std::shared_ptr<const nav::Products>& files, SatelliteId satellite,
                     const Scenario& scenario) {
  const auto sent = nearest_on_air(files->broadcast, satellite, scenario);
  return {sent ? *sent : made_up_message(satellite, scenario.start), Kind::measured,
          [files, satellite](GpsTime time) { return files->precise->state(satellite, time); },
          health_of(files->broadcast, satellite)};
}

/// Some satellite of the system is known at the start, and some at the end.
template <class Known>
bool spans_scenario(const std::vector<SatelliteId>& satellites, const Scenario& scenario, const Known& known) {
  return std::ranges::all_of(std::array{scenario.start, scenario.end()}, [&](GpsTime time) {
    return std::ranges::any_of(satellites, [&](SatelliteId satellite) { return known(satellite, time); });
  });
}

class Chooser {
 public:
  Chooser(const Scenario& scenario, const std::shared_ptr<const nav::Products>& files, Reporter& reporter)
      : scenario_(scenario), files_(files), almanacs_(read_almanacs(scenario, reporter)) {}

  void add(System system) {
    if (files_->precise) return add_measured(wanted(files_->precise->satellites(), system));
    if (scenario_.navigation_file) return add_sent(wanted(files_->broadcast.known_satellites(), system));
    std::vector<nav::Ephemeris> all;
    for (const nav::Almanac& almanac : almanacs_) {
      if (almanac.satellite.system == system) all.push_back(elements_of(almanac, scenario_.start));
    }
    for (const nav::Ephemeris& e : all.empty() ? nominal_constellation(system, scenario_.start) : all) {
      if (is_wanted(e.satellite)) sources.emplace(e.satellite, from_elements(e, scenario_));
    }
  }

  Sources sources;
  std::string left_out;

 private:
  [[nodiscard]] bool is_wanted(SatelliteId satellite) const {
    return scenario_.satellites.empty() || std::ranges::count(scenario_.satellites, satellite) > 0;
  }

  [[nodiscard]] std::vector<SatelliteId> wanted(std::vector<SatelliteId> all, System system) const {
    std::erase_if(all, [&](SatelliteId satellite) { return satellite.system != system || !is_wanted(satellite); });
    return all;
  }

  void add_measured(const std::vector<SatelliteId>& satellites) {
    const auto known = [&](SatelliteId satellite, GpsTime time) {
      return files_->precise->state(satellite, time).has_value();
    };
    if (!spans_scenario(satellites, scenario_, known)) return;
    for (const SatelliteId satellite : satellites)
      sources.emplace(satellite, from_products(files_, satellite, scenario_));
  }

  void add_sent(const std::vector<SatelliteId>& satellites) {
    const auto known = [&](SatelliteId satellite, GpsTime time) {
      return on_air(files_->broadcast, satellite, time).has_value();
    };
    const bool may_blend = spans_scenario(satellites, scenario_, known);
    for (const SatelliteId satellite : satellites) {
      if (auto source = from_messages(files_->broadcast, satellite, scenario_, may_blend)) {
        sources.emplace(satellite, std::move(*source));
      } else {
        left_out += ' ' + to_string(satellite);
      }
    }
  }

  const Scenario& scenario_;
  std::shared_ptr<const nav::Products> files_;
  std::vector<nav::Almanac> almanacs_;
};

}  // namespace

std::shared_ptr<const nav::Products> read_sky_files(const Scenario& scenario, Reporter& reporter) {
  using enum nav::FileKind;
  std::vector<nav::InputFile> files;
  for (const std::filesystem::path& path : scenario.product_files) {
    const nav::FileKind kind = files.emplace_back(nav::InputFile{path, nav::identify_file(path)}).kind;
    if (kind == sp3 || kind == rinex_clock || kind == antex) continue;
    throw UsageError(fmt::format(
        "{}: this is neither SP3 orbits, RINEX clocks nor ANTEX; take it out of constellation.product_files",
        path.string()));
  }
  auto products = std::make_shared<nav::Products>(nav::read_products(files, reporter));
  if (products->precise && scenario.almanac_file)
    throw UsageError(fmt::format("{}: the SP3 files give the orbits already; keep the almanac or them",
                                 scenario.almanac_file->string()));
  if (scenario.navigation_file) products->broadcast = nav::read_rinex_navigation(*scenario.navigation_file).store;
  return products;
}

Sources choose_sources(const Scenario& scenario, const std::shared_ptr<const nav::Products>& files,
                       Reporter& reporter) {
  std::set<System> systems;
  for (const SignalId signal : scenario.signals) systems.insert(dsp::signal_of(signal).system);
  Chooser chooser(scenario, files, reporter);
  for (const System system : systems) chooser.add(system);
  if (!chooser.sources.empty() && !chooser.left_out.empty())
    reporter.note("left out, since no ephemeris lasts through the scenario:" + chooser.left_out);
  return std::move(chooser.sources);
}

}  // namespace perigee::sim
