#pragma once

#include "core/reporter.hpp"
#include "nav/models/observation_model.hpp"
#include "nav/products/broadcast_store.hpp"
#include "sim/truth/trajectory.hpp"

namespace perigee::sim {

/// One signal of one satellite.
struct Transmission {
  SignalId signal;
  SatelliteId satellite;
};

/// What reaches the antenna at one instant, as a perfect clock would measure it.
struct Arrival {
  /// The time of arrival minus the time that the code tells, in metres.
  double pseudorange_m = 0;
  /// Grows with the range, as in RINEX, and has no ambiguity.
  double phase_cycles = 0;
  nav::LookAngles look;
  /// Above the mask and not behind the Earth, and so in the samples.
  bool in_view = false;
};

/// The world of a scenario. Orbits, clocks and ionosphere are exactly what the broadcast messages say.
class Truth {
 public:
  Truth(Scenario scenario, Reporter& reporter);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// One ephemeris for each satellite, in view or not, and the system parameters.
  [[nodiscard]] const nav::BroadcastStore& broadcast() const { return broadcast_; }
  /// Ordered by satellite.
  [[nodiscard]] std::vector<Transmission> transmissions() const;
  [[nodiscard]] std::vector<Transmission> in_view(GpsTime time) const;

  [[nodiscard]] ReceiverState receiver(GpsTime time) const { return trajectory_(time); }
  /// Both throw `std::out_of_range` for a satellite that is not in the scenario.
  [[nodiscard]] Arrival arrival(Transmission transmission, GpsTime time) const;
  [[nodiscard]] double doppler_hz(Transmission transmission, GpsTime time) const;

 private:
  Scenario scenario_;
  Trajectory trajectory_;
  nav::BroadcastStore broadcast_;
  nav::ObservationModel model_;
};

}  // namespace perigee::sim
