#pragma once

#include <cstdint>
#include <optional>

#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// The message that an ephemeris came from, which decides the pair of signals that its clock refers to.
/// NavIC's counts as `lnav`, as it does in RINEX.
enum class EphemerisKind : std::uint8_t { lnav, inav, fnav, d1_d2, cnav, cnav2, bcnav1, bcnav2, bcnav3 };

[[nodiscard]] constexpr bool is_cnav(EphemerisKind kind) {
  return kind == EphemerisKind::cnav || kind == EphemerisKind::cnav2;
}
[[nodiscard]] constexpr bool is_bcnav(EphemerisKind kind) {
  return kind == EphemerisKind::bcnav1 || kind == EphemerisKind::bcnav2 || kind == EphemerisKind::bcnav3;
}

/// Group delays and inter-signal corrections, with the signs that they are sent with. Each is empty where the message
/// does not have it or calls it not available.
struct GroupDelays {
  // CNAV and CNAV-2: a signal is late by TGD minus its ISC.
  std::optional<double> tgd_s;
  std::optional<double> isc_l1ca_s;
  std::optional<double> isc_l1cd_s;
  std::optional<double> isc_l1cp_s;
  std::optional<double> isc_l2c_s;
  std::optional<double> isc_l5i_s;
  std::optional<double> isc_l5q_s;

  // B-CNAV: a pilot is late by its TGD, and the data component by that plus its ISC.
  std::optional<double> tgd_b1cp_s;
  std::optional<double> isc_b1cd_s;
  std::optional<double> tgd_b2ap_s;
  std::optional<double> isc_b2ad_s;
  std::optional<double> tgd_b2bi_s;

  bool operator==(const GroupDelays&) const = default;
};

/// What RINEX 4 keeps of the modern messages besides all that a range needs. Each is empty where it is not known.
struct IntegrityData {
  std::optional<int> flags;
  std::optional<int> prediction_week;  // WNop, of CNAV and CNAV-2

  // B-CNAV's accuracy indices.
  std::optional<int> sisai_oe;
  std::optional<int> sisai_ocb;
  std::optional<int> sisai_oc1;
  std::optional<int> sisai_oc2;
  std::optional<int> sismai;

  bool operator==(const IntegrityData&) const = default;
};

/// The Keplerian broadcast orbit and clock of GPS, QZSS, Galileo, BeiDou and NavIC. The comments give the symbols of
/// their interface documents. All instants are in GPS time.
struct Ephemeris {
  SatelliteId satellite;
  EphemerisKind kind = EphemerisKind::lnav;
  /// IODE, IODnav, AODE or IODEC. CNAV, CNAV-2 and B-CNAV3 have none.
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

  // CNAV, CNAV-2 and B-CNAV.
  double axis_rate_mps = 0;            // A dot
  double mean_motion_rate_radps2 = 0;  // delta n dot
  GroupDelays delays;

  // CNAV and CNAV-2.
  /// The time of week of the last data that went into the prediction.
  int prediction_s = 0;  // top
  int ura_ed = 0;
  int ura_ned0 = 0;
  int ura_ned1 = 0;
  int ura_ned2 = 0;

  IntegrityData integrity;

  bool operator==(const Ephemeris&) const = default;

  /// The satellite calls itself healthy, states an accuracy, and its elements describe an orbit.
  [[nodiscard]] bool usable() const;
  [[nodiscard]] bool healthy() const;
  [[nodiscard]] bool describes_an_orbit() const;
  /// The time is within the span that the elements were fitted to.
  [[nodiscard]] bool covers(GpsTime time) const;
  /// At any time, covered or not.
  [[nodiscard]] SatelliteState state(GpsTime time) const;
  /// How much later than the clock says the code leaves on a RINEX band. Empty where the message does not tell.
  /// RINEX's `attribute` matters only to `delays`. The default gives L1 C/A, L2C, and the pilot on other bands.
  [[nodiscard]] std::optional<double> group_delay_s(char band, char attribute = 'C') const;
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
