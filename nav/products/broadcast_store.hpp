#pragma once

#include <map>
#include <span>
#include <vector>

#include "nav/products/almanac.hpp"
#include "nav/products/ephemeris.hpp"
#include "nav/products/glonass_ephemeris.hpp"
#include "nav/products/sbas_ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// All that is known of the broadcast messages. Pointers into it last until the next `add`.
///
/// `state` and `group_delay_s` serve every system. The other look-ups are for Keplerian elements unless they name
/// GLONASS or SBAS, which send state vectors.
class BroadcastStore final : public OrbitSource {
 public:
  /// The default holds a week of Galileo, which sends a new ephemeris every ten minutes.
  explicit BroadcastStore(std::size_t max_per_satellite = 1024) : max_per_satellite_(max_per_satellite) {}

  /// False for a repeat. When a satellite's list is full, its oldest ephemeris goes.
  bool add(const Ephemeris& ephemeris);
  bool add(const GlonassEphemeris& ephemeris);
  bool add(const SbasEphemeris& ephemeris);
  /// False for a repeat, and for one older than the satellite has already.
  bool add(const Almanac& almanac);
  /// All of another store, such as the next day's.
  void add(const BroadcastStore& other);
  void add(const SystemParameters& parameters) { parameters_.update(parameters); }

  /// Of those that cover `time`, the one that was on the air then, or else the next to be. I/NAV goes before F/NAV,
  /// and a system's first message before its modern ones.
  /// It may well say that the satellite is unhealthy: an older, healthy one must not hide that. Null if there is none.
  [[nodiscard]] const Ephemeris* best(SatelliteId satellite, GpsTime time) const;
  /// The orbit with the nearest toe, whatever its age and health: enough to predict a Doppler. Null if there is none.
  [[nodiscard]] const Ephemeris* nearest(SatelliteId satellite, GpsTime time) const;
  /// Of those that cover `time`, the one with the nearest toe, healthy or not. FDMA goes before L3OC. Null if there is
  /// none.
  [[nodiscard]] const GlonassEphemeris* best_glonass(SatelliteId satellite, GpsTime time) const;
  [[nodiscard]] const SbasEphemeris* best_sbas(SatelliteId satellite, GpsTime time) const;
  /// From the best ephemeris, if that is usable.
  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId satellite, GpsTime time) const override;
  /// How much later than the clock of `state` says the code leaves on a RINEX band. Empty without an ephemeris, and for
  /// a band of which none tells, such as Galileo E6, or GPS L5 without CNAV. For `attribute` see `Ephemeris`.
  [[nodiscard]] std::optional<double> group_delay_s(SatelliteId satellite, char band, GpsTime time,
                                                    char attribute = 'C') const;

  /// It has no ephemeris.
  [[nodiscard]] bool empty() const { return ephemerides_.empty() && glonass_.empty() && sbas_.empty(); }
  [[nodiscard]] std::vector<SatelliteId> satellites() const;
  /// Of all systems, with an ephemeris or an almanac, in order.
  [[nodiscard]] std::vector<SatelliteId> known_satellites() const;
  /// In the order of toe.
  [[nodiscard]] std::span<const Ephemeris> ephemerides(SatelliteId satellite) const;
  [[nodiscard]] const std::map<SatelliteId, std::vector<GlonassEphemeris>>& glonass() const { return glonass_; }
  [[nodiscard]] const std::map<SatelliteId, std::vector<SbasEphemeris>>& sbas() const { return sbas_; }
  /// The latest of each satellite.
  [[nodiscard]] const std::map<SatelliteId, Almanac>& almanacs() const { return almanacs_; }
  /// What most of each satellite's FDMA ephemerides say, or else its almanac.
  [[nodiscard]] GlonassChannels glonass_channels() const;
  /// The satellites known to send on a frequency channel. Two on opposite sides of the Earth share one.
  [[nodiscard]] std::vector<SatelliteId> glonass_slots(int channel) const;
  /// The last of each that was added.
  [[nodiscard]] const SystemParameters& parameters() const { return parameters_; }

 private:
  std::size_t max_per_satellite_;
  std::map<SatelliteId, std::vector<Ephemeris>> ephemerides_;
  std::map<SatelliteId, std::vector<GlonassEphemeris>> glonass_;
  std::map<SatelliteId, std::vector<SbasEphemeris>> sbas_;
  std::map<SatelliteId, Almanac> almanacs_;
  SystemParameters parameters_;
};

}  // namespace perigee::nav
