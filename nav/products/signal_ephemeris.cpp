#include "nav/products/signal_ephemeris.hpp"

#include <array>
#include <functional>

#include "core/constants.hpp"
#include "nav/products/ephemeris_choice.hpp"

namespace perigee::nav {
namespace {

EphemerisKind message_on(System system, ObservationCode code) {
  using enum EphemerisKind;
  const auto is_one_of = [&](std::string_view attributes) {
    return attributes.find(code.attribute) != attributes.npos;
  };
  if (system == System::galileo) return code.band == '5' ? fnav : inav;
  if (system == System::beidou) {
    if (code.band == '1') return bcnav1;
    if (code.band == '5' || code.band == '8') return bcnav2;
    return code.band == '7' && is_one_of("DPZ") ? bcnav3 : d1_d2;
  }
  if (system == System::navic) return lnav;
  if (code.band == '1') return is_one_of("SLX") ? cnav2 : lnav;
  return is_one_of("SLXIQ") ? cnav : lnav;
}

struct StandIn {
  /// RINEX letters.
  std::string_view systems;
  char band;
  char other_band;
  double doubt_m;
};

/// In the order in which they are tried. The doubts are the scatter between the two bands' delays over a
/// constellation, by a message that tells both or by published code biases. GLONASS's L3 has neither, but stations
/// see it 90 m later on some satellites than on others.
constexpr std::array<StandIn, 17> stand_ins{{{"GJ", '5', '1', 1.5},
                                             {"E", '7', '5', 0.2},
                                             {"E", '8', '7', 0.1},
                                             {"E", '8', '5', 0.1},
                                             {"E", '6', '1', 1.8},
                                             {"R", '2', '1', 1},
                                             {"R", '3', '1', 50},
                                             {"R", '1', '3', 50},
                                             {"R", '2', '3', 50},
                                             {"C", '1', '2', 0.6},
                                             {"C", '2', '1', 0.6},
                                             {"C", '5', '7', 0.6},
                                             {"C", '7', '5', 0.6},
                                             {"C", '8', '5', 0.4},
                                             {"C", '5', '6', 3},
                                             {"C", '7', '6', 3},
                                             {"C", '8', '6', 3}}};

using ToldDelay = std::function<std::optional<double>(ObservationCode)>;

GroupDelay told_or_guessed(System system, ObservationCode code, const ToldDelay& told_s) {
  constexpr double unknown_m = 5;
  if (const auto delay_s = told_s(code)) return {*delay_s * speed_of_light_mps};
  for (const StandIn& row : stand_ins) {
    if (row.band != code.band || row.systems.find(system_letter(system)) == std::string_view::npos) continue;
    if (const auto delay_s = told_s({.band = row.other_band})) return {*delay_s * speed_of_light_mps, row.doubt_m};
  }
  return {.doubt_m = unknown_m};
}

}  // namespace

GroupDelay broadcast_group_delay(const BroadcastStore& store, SatelliteId satellite, ObservationCode code,
                                 GpsTime time) {
  return told_or_guessed(satellite.system, code, [&](ObservationCode of) {
    return store.group_delay_s(satellite, of.band, time, of.attribute);
  });
}

std::optional<SignalEphemeris> SignalEphemeris::find(const BroadcastStore& store, SatelliteId satellite,
                                                     ObservationCode code, GpsTime time) {
  const auto found = [&](const auto* message) {
    return message != nullptr ? std::optional(SignalEphemeris(store, message, time)) : std::nullopt;
  };
  const auto own_or_any = [&](auto list, auto kind) {
    const auto* own = best_of(list, time, [&](const auto& e) { return e.kind == kind; });
    return found(own != nullptr ? own : best_of(list, time));
  };
  if (satellite.system == System::sbas) return found(store.best_sbas(satellite, time));
  if (satellite.system != System::glonass)
    return own_or_any(store.ephemerides(satellite), message_on(satellite.system, code));
  return own_or_any(list_of(store.glonass(), satellite),
                    code.band == '3' ? GlonassMessage::l3oc : GlonassMessage::fdma);
}

std::optional<SatelliteState> SignalEphemeris::state(SatelliteId /*satellite*/, GpsTime time) const {
  return std::visit([&](const auto* message) { return message->state(time); }, message_);
}

bool SignalEphemeris::usable() const {
  return std::visit([](const auto* message) { return message->usable(); }, message_);
}

GroupDelay SignalEphemeris::group_delay(ObservationCode code) const {
  const SatelliteId satellite = std::visit([](const auto* message) { return message->satellite; }, message_);
  // Only these two systems refer each message's clock to signals of its own.
  if (satellite.system == System::galileo) {
    const Ephemeris& e = *std::get<const Ephemeris*>(message_);
    return told_or_guessed(satellite.system, code, [&](ObservationCode of) { return e.group_delay_s(of.band); });
  }
  if (satellite.system == System::glonass) {
    const GlonassEphemeris& e = *std::get<const GlonassEphemeris*>(message_);
    return told_or_guessed(satellite.system, code, [&](ObservationCode of) { return e.group_delay_s(of.band); });
  }
  return broadcast_group_delay(*store_, satellite, code, time_);
}

}  // namespace perigee::nav
