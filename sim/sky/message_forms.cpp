#include "sim/sky/message_forms.hpp"

#include <cmath>

#include "core/carrier.hpp"
#include "dsp/signal_table.hpp"
#include "nav/messages/message.hpp"
#include "nav/messages/reference_times.hpp"

namespace perigee::sim {
namespace {

using Kind = nav::EphemerisKind;

/// A value up to `size` that belongs to the satellite and the term.
double own_value(const nav::Ephemeris& e, int term, double size) {
  return size * std::sin(e.satellite.number * 1.7 * term + term);
}

/// The civil codes leave within a nanosecond or two of the P(Y) code on their band, and L1 C/A with it.
nav::GroupDelays cnav_delays(const nav::Ephemeris& e) {
  const auto like_p_code = [&](char band) {
    return (1 - std::pow(l1_carrier_hz / *carrier_hz(System::gps, band), 2)) * e.tgd_s;
  };
  const double l1c_s = own_value(e, 1, 1e-9);
  // QZSS has no P(Y) code, and its clock refers to L2C.
  const double l2c_s = like_p_code('2') + (e.satellite.system == System::gps ? own_value(e, 2, 5e-10) : 0);
  const double l5_s = like_p_code('5') + own_value(e, 3, 2e-9);
  return {e.tgd_s, 0.0, l1c_s, l1c_s, l2c_s, l5_s, l5_s};
}

nav::GroupDelays bcnav_delays(const nav::Ephemeris& e) {
  return {.tgd_b1cp_s = e.tgd_s + own_value(e, 1, 1e-9),
          .isc_b1cd_s = 0.0,
          .tgd_b2ap_s = e.tgd2_s + own_value(e, 2, 3e-9),
          .isc_b2ad_s = 0.0,
          .tgd_b2bi_s = e.tgd2_s};
}

double code_delay_s(const nav::Ephemeris& first, const dsp::Signal& signal) {
  if (!signal.sidebands.empty()) {
    return (code_delay_s(first, dsp::signal_of(signal.sidebands[0])) +
            code_delay_s(first, dsp::signal_of(signal.sidebands[1]))) /
           2;
  }
  if (signal.id == SignalId::bds_b2i) return first.tgd2_s;
  const auto [band, attribute] = signal.observation_code;
  const Kind kind = kind_of(signal.message).value_or(first.kind);
  if (!nav::is_cnav(kind) && !nav::is_bcnav(kind)) return first.group_delay_s(band, attribute).value_or(0);
  // Only the delays matter here, and the satellite's own orbit may be one that this message cannot say.
  const nav::Ephemeris delays_alone{.satellite = first.satellite,
                                    .kind = first.kind,
                                    .toe = first.toe,
                                    .sqrt_a = std::sqrt(signal.system == System::gps ? 26'560e3 : 42'164e3),
                                    .toc = first.toe,
                                    .tgd_s = first.tgd_s,
                                    .tgd2_s = first.tgd2_s};
  return in_message(delays_alone, kind).group_delay_s(band, attribute).value_or(0);
}

double code_delay_s(const nav::GlonassEphemeris& first, const dsp::Signal& signal) {
  return first.group_delay_s(signal.observation_code.band).value_or(0);
}

double code_delay_s(const nav::SbasEphemeris& /*first*/, const dsp::Signal& /*signal*/) { return 0; }

}  // namespace

nav::SatelliteState state_of(const AnyEphemeris& ephemeris, GpsTime time) {
  return std::visit([&](const auto& e) { return e.state(time); }, ephemeris);
}

bool lasts(const AnyEphemeris& ephemeris, GpsTime from, GpsTime to) {
  return std::visit([&](const auto& e) { return e.covers(from) && e.covers(to); }, ephemeris);
}

std::optional<Kind> kind_of(MessageId message) {
  using enum MessageId;
  switch (message) {
    case lnav:
    case navic: return Kind::lnav;
    case cnav_l2c:
    case cnav_l5: return Kind::cnav;
    case cnav2: return Kind::cnav2;
    case inav:
    case inav_e5b: return Kind::inav;
    case fnav: return Kind::fnav;
    case d1:
    case d2: return Kind::d1_d2;
    case bcnav1: return Kind::bcnav1;
    case bcnav2: return Kind::bcnav2;
    case bcnav3: return Kind::bcnav3;
    default: return std::nullopt;
  }
}

nav::Ephemeris referred_to(nav::Ephemeris e, GpsTime toe) {
  nav::move_toe(e, toe);
  nav::move_toc(e, toe);
  e.toe = toe;
  return e;
}

nav::Ephemeris in_message(const nav::Ephemeris& first, Kind kind) {
  nav::Ephemeris e = first;
  if (nav::is_cnav(kind)) e.delays = cnav_delays(e);
  if (nav::is_bcnav(kind)) e.delays = bcnav_delays(e);
  // Each of Galileo's clocks refers to its own pair of signals, and both must give E1 the same time.
  if (kind == Kind::fnav) e.af0_s += e.bgd_e5a_s - e.bgd_e5b_s;
  return nav::as_broadcast(e, kind);
}

AnyEphemeris rounded(const AnyEphemeris& first) {
  return std::visit([](const auto& e) { return AnyEphemeris(nav::as_broadcast(e)); }, first);
}

BySignal code_delays_s(const AnyEphemeris& first) {
  BySignal delays_s{};
  std::visit(
      [&](const auto& e) {
        for (const dsp::Signal& signal : dsp::signal_table()) {
          if (signal.system == e.satellite.system) delays_s[signal.id] = code_delay_s(e, signal);
        }
      },
      first);
  return delays_s;
}

}  // namespace perigee::sim
