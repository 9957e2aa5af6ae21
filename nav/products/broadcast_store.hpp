#pragma once

#include <map>
#include <span>
#include <vector>

#include "nav/products/ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// All that is known of the broadcast messages. Pointers into it last until the next `add`.
class BroadcastStore final : public OrbitSource {
 public:
  /// The default holds a week of Galileo, which sends a new ephemeris every ten minutes.
  explicit BroadcastStore(std::size_t max_per_satellite = 1024) : max_per_satellite_(max_per_satellite) {}

  /// False for a repeat. When a satellite's list is full, its oldest ephemeris goes.
  bool add(const Ephemeris& ephemeris);
  void add(const SystemParameters& parameters) { parameters_.update(parameters); }

  /// Of those that cover `time`, the one that was on the air then, or else the next to be. I/NAV goes before F/NAV.
  /// It may well say that the satellite is unhealthy: an older, healthy one must not hide that. Null if there is none.
  [[nodiscard]] const Ephemeris* best(SatelliteId satellite, GpsTime time) const;
  /// The orbit with the nearest toe, whatever its age and health: enough to predict a Doppler. Null if there is none.
  [[nodiscard]] const Ephemeris* nearest(SatelliteId satellite, GpsTime time) const;
  /// From `best`, if that is usable.
  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId satellite, GpsTime time) const override;

  [[nodiscard]] bool empty() const { return ephemerides_.empty(); }
  [[nodiscard]] std::vector<SatelliteId> satellites() const;
  /// In the order of toe.
  [[nodiscard]] std::span<const Ephemeris> ephemerides(SatelliteId satellite) const;
  /// The last of each that was added.
  [[nodiscard]] const SystemParameters& parameters() const { return parameters_; }

 private:
  std::size_t max_per_satellite_;
  std::map<SatelliteId, std::vector<Ephemeris>> ephemerides_;
  SystemParameters parameters_;
};

}  // namespace perigee::nav
