#include "nav/messages/ephemeris_record.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "nav/messages/accuracy.hpp"
#include "nav/messages/field.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace {

constexpr double reference_node_rate_radps = -2.6e-9 * semicircle_rad;
/// Where RINEX keeps E5a's three bits of status.
constexpr int e5a_status_shift = 3;

constexpr int geostationary = 1;
constexpr int inclined_geosynchronous = 2;
constexpr int medium_orbit = 3;

double reference_axis_m(const EphemerisRecord& record) {
  if (is_bcnav(record.kind)) return record.orbit_type == medium_orbit ? 27'906'100 : 42'162'200;
  return record.satellite.system == System::qzss ? 42'164'200 : 26'559'710;
}

bool is_sent_by(EphemerisKind kind, System system) {
  if (is_cnav(kind)) return system == System::gps || system == System::qzss;
  if (kind == EphemerisKind::fnav) return system == System::galileo;
  return system == (kind == EphemerisKind::lnav ? System::navic : System::beidou);
}

int health_bits(const Ephemeris& e, EphemerisKind kind) {
  if (e.kind == kind) return kind == EphemerisKind::fnav ? e.health >> e5a_status_shift & 7 : e.health;
  if (e.healthy()) return 0;
  constexpr int all_three_signals = 7;
  constexpr int out_of_service = 2;
  if (kind == EphemerisKind::cnav) return all_three_signals;
  return kind == EphemerisKind::fnav ? out_of_service : 1;
}

/// The worse of the two indices that hold at the time of the prediction.
std::optional<double> cnav_accuracy_m(const Ephemeris& e) {
  return cnav_ura_m(e.ura_ed) && cnav_ura_m(e.ura_ned0) ? cnav_ura_m(std::max(e.ura_ed, e.ura_ned0)) : std::nullopt;
}

void move_times(Ephemeris& e, Seconds by) {
  for (GpsTime* time : {&e.transmitted, &e.toe, &e.toc}) *time = *time + by;
}

}  // namespace

int beidou_orbit_type(SatelliteId satellite, double sqrt_a) {
  if (sqrt_a * sqrt_a < 35'000e3) return medium_orbit;
  return is_beidou_geo(satellite) ? geostationary : inclined_geosynchronous;
}

EphemerisRecord EphemerisRecord::from(const Ephemeris& ephemeris, EphemerisKind kind) {
  if (!is_sent_by(kind, ephemeris.satellite.system)) throw DataError("its system has no such message");
  if ((is_cnav(kind) || kind == EphemerisKind::bcnav3) && ephemeris.toc != ephemeris.toe) {
    throw DataError("toc differs from toe, and only their being equal ties a clock to its orbit; make them so");
  }
  EphemerisRecord record{ephemeris};
  record.kind = kind;
  record.health = health_bits(ephemeris, kind);
  move_times(record, -time_origin(ephemeris.satellite.system));

  const double axis_m = ephemeris.sqrt_a * ephemeris.sqrt_a;
  record.orbit_type = beidou_orbit_type(ephemeris.satellite, ephemeris.sqrt_a);
  record.axis_offset_m = axis_m - reference_axis_m(record);
  record.node_rate_offset_radps = ephemeris.node_rate_radps - reference_node_rate_radps;

  record.accuracy_index = (kind == EphemerisKind::fnav ? sisa_index : ura_index)(ephemeris.accuracy_m);
  if (cnav_accuracy_m(record) != record.accuracy_m) record.ura_ed = record.ura_ned0 = cnav_ura_index(record.accuracy_m);
  if (is_bcnav(kind)) record.clock_issue = (record.clock_issue & ~0xFF) | record.issue;
  return record;
}

EphemerisRecord EphemerisRecord::blank(SatelliteId satellite, EphemerisKind kind, GpsTime own_time) {
  return {{.satellite = satellite, .kind = kind, .transmitted = own_time, .toe = own_time, .toc = own_time}};
}

Ephemeris EphemerisRecord::ephemeris() const {
  Ephemeris result = *this;
  move_times(result, time_origin(satellite.system));
  if (is_cnav(kind) || is_bcnav(kind)) result.sqrt_a = std::sqrt(reference_axis_m(*this) + axis_offset_m);
  if (is_cnav(kind)) {
    result.toc = result.toe;
    result.node_rate_radps = reference_node_rate_radps + node_rate_offset_radps;
    result.accuracy_m = cnav_accuracy_m(result);
    result.fit_interval_h = satellite.system == System::qzss ? 2 : 3;
  } else if (is_bcnav(kind)) {
    // Its accuracy indices have no published meaning, so the default stands, unless the axis is not known.
    if (orbit_type == 0) result.accuracy_m.reset();
  } else if (kind == EphemerisKind::fnav) {
    result.accuracy_m = sisa_m(accuracy_index);
    result.health <<= e5a_status_shift;
  } else {
    result.accuracy_m = ura_m(accuracy_index);
  }
  return result;
}

}  // namespace perigee::nav
