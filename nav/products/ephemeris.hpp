#pragma once

#include <cstdint>
#include <optional>

#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// The message that an ephemeris came from, which decides the pair of signals that its clock refers to.
enum class EphemerisKind : std::uint8_t { lnav, inav, fnav, d1_d2 };

/// The Keplerian broadcast orbit and clock of GPS, QZSS, Galileo and BeiDou. The comments give the symbols of their
/// interface documents. All instants are in GPS time.
struct Ephemeris {
  SatelliteId satellite;
  EphemerisKind kind = EphemerisKind::lnav;
  /// IODE, IODnav or AODE.
  int issue = 0;
  /// When it was first seen on the air.
  GpsTime transmitted;

  GpsTime toe;
  double sqrt_a = 0;  // root of metres
  double eccentricity = 0;
  double inclination_rad = 0;           // i0
  double inclination_rate_radps = 0;    // IDOT
  double node_rad = 0;                  // Omega0, the node's longitude at the start of toe's week
  double node_rate_radps = 0;           // Omega dot
  double perigee_rad = 0;               // omega
  double mean_anomaly_rad = 0;          // M0
  double mean_motion_offset_radps = 0;  // delta n
  double cuc_rad = 0;
  double cus_rad = 0;
  double crc_m = 0;
  double crs_m = 0;
  double cic_rad = 0;
  double cis_rad = 0;

  GpsTime toc;
  double af0_s = 0;
  double af1 = 0;
  double af2_per_s = 0;

  /// RINEX's bits. Zero is healthy.
  int health = 0;
  /// URA or SISA. Empty if the satellite makes no promise.
  std::optional<double> accuracy_m = 2.0;

  // GPS and QZSS, and the first two for BeiDou too.
  /// IODC, whose low eight bits are the IODE, or AODC.
  int clock_issue = 0;
  double tgd_s = 0;  // or TGD1
  int fit_interval_h = 4;
  int l2_codes = 1;
  int l2p_data_off = 0;

  // Galileo only.
  double bgd_e5a_s = 0;
  double bgd_e5b_s = 0;

  // BeiDou only.
  double tgd2_s = 0;

  bool operator==(const Ephemeris&) const = default;

  /// The satellite calls itself healthy, states an accuracy, and its elements describe an orbit.
  [[nodiscard]] bool usable() const;
  [[nodiscard]] bool describes_an_orbit() const;
  /// The time is within the span that the elements were fitted to.
  [[nodiscard]] bool covers(GpsTime time) const;
  /// At any time, covered or not.
  [[nodiscard]] SatelliteState state(GpsTime time) const;
  /// How much later than the clock says the code leaves on a RINEX band. Empty where the message does not tell.
  [[nodiscard]] std::optional<double> group_delay_s(char band) const;
};

/// BeiDou's geostationary satellites send D2 in place of D1, and their elements refer to a tilted plane.
[[nodiscard]] bool is_beidou_geo(SatelliteId satellite);

/// One ephemeris as a source of orbits, whatever its age and health. The ephemeris must outlive it.
class EphemerisOrbit final : public OrbitSource {
 public:
  explicit EphemerisOrbit(const Ephemeris& ephemeris) : ephemeris_(&ephemeris) {}

  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId satellite, GpsTime time) const override;

 private:
  const Ephemeris* ephemeris_;
};

}  // namespace perigee::nav
