#include <cmath>

#include "nav/messages/bcnav.hpp"
#include "nav/messages/cnav.hpp"
#include "nav/messages/d1_d2.hpp"
#include "nav/messages/fnav.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/message.hpp"
#include "nav/messages/moscow_time.hpp"
#include "nav/messages/navic.hpp"
#include "nav/messages/reference_times.hpp"
#include "nav/messages/sbas.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace {

using Kind = EphemerisKind;

Ephemeris rounded_to(Kind kind, const Ephemeris& e) {
  switch (e.satellite.system) {
    case System::galileo: return kind == Kind::fnav ? rounded_to_fnav(e) : rounded_to_inav(e);
    case System::navic: return rounded_to_navic(e);
    case System::beidou:
      if (kind == Kind::bcnav1) return rounded_to_bcnav1(e);
      if (kind == Kind::bcnav2) return rounded_to_bcnav2(e);
      return kind == Kind::bcnav3 ? rounded_to_bcnav3(e) : rounded_to_d1_d2(e);
    default:
      if (kind == Kind::cnav) return rounded_to_cnav(e);
      return kind == Kind::cnav2 ? rounded_to_cnav2(e) : rounded_to_lnav(e);
  }
}

/// Of toe and toc.
int time_step_s(Kind kind) {
  if (is_cnav(kind) || is_bcnav(kind)) return 300;
  if (kind == Kind::inav || kind == Kind::fnav) return 60;
  return kind == Kind::d1_d2 ? 8 : 16;
}

/// `clock_s` is what the message's own clock shows at `time`.
GpsTime nearest_step(GpsTime time, double clock_s, int step_s) {
  return time - Seconds{std::remainder(clock_s, step_s)};
}

/// What messages of different generations say in different words.
void translate(Ephemeris& e, Kind kind) {
  // Their issue numbers differ in range and meaning, so one is made that changes with toe.
  const int issues = kind == Kind::d1_d2 ? 31 : 239;
  e.issue = e.clock_issue = static_cast<int>(e.toe.whole_seconds() / time_step_s(kind) % issues);
  if (e.kind == Kind::lnav && is_cnav(kind) && !e.delays.tgd_s) {
    e.delays.tgd_s = e.tgd_s;
    e.delays.isc_l1ca_s = 0;
    e.delays.isc_l2c_s = e.tgd_s - e.group_delay_s('2').value_or(0);
  }
  if (is_cnav(e.kind) && kind == Kind::lnav) {
    constexpr int all_signals_bad = 63;
    e.tgd_s = e.group_delay_s('1').value_or(0);
    e.health = e.healthy() ? 0 : all_signals_bad;
  }
}

/// The same orbit and clock about another toe.
template <class StateEphemeris>
StateEphemeris referred_to(StateEphemeris e, GpsTime toe) {
  if (toe == e.toe) return e;
  const SatelliteState state = e.state(toe);
  e.toe = toe;
  e.position = state.position;
  e.velocity = state.velocity;
  e.clock_offset_s = state.clock_offset_s;
  e.clock_drift = state.clock_drift;
  return e;
}

}  // namespace

Ephemeris as_broadcast(const Ephemeris& ephemeris) { return rounded_to(ephemeris.kind, ephemeris); }

Ephemeris as_broadcast(const Ephemeris& ephemeris, EphemerisKind kind) {
  const System system = ephemeris.satellite.system;
  const auto on_grid = [&](GpsTime time) {
    return nearest_step(time, (time - time_origin(system)).seconds_of_week(), time_step_s(kind));
  };
  Ephemeris moved = ephemeris;
  move_toe(moved, on_grid(moved.toe));
  move_toc(moved, is_cnav(kind) || kind == Kind::bcnav3 ? moved.toe : on_grid(moved.toc));
  if (kind != ephemeris.kind && system != System::galileo) translate(moved, kind);
  return rounded_to(kind, moved);
}

GlonassEphemeris as_broadcast(const GlonassEphemeris& ephemeris) {
  return ephemeris.kind == GlonassMessage::l3oc ? rounded_to_l3oc(ephemeris) : rounded_to_glonass(ephemeris);
}

GlonassEphemeris as_broadcast(const GlonassEphemeris& ephemeris, GlonassMessage kind) {
  const int step_s = kind == GlonassMessage::l3oc ? 90 : 900;
  GlonassEphemeris moved =
      referred_to(ephemeris, nearest_step(ephemeris.toe, MoscowTime::at(ephemeris.toe).second, step_s));
  moved.kind = kind;
  return as_broadcast(moved);
}

SbasEphemeris as_broadcast(const SbasEphemeris& ephemeris) {
  constexpr int step_s = 16;
  return rounded_to_sbas(referred_to(ephemeris, nearest_step(ephemeris.toe, ephemeris.toe.seconds_of_week(), step_s)));
}

}  // namespace perigee::nav
