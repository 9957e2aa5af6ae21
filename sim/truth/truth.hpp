#pragma once

#include "core/reporter.hpp"
#include "nav/products/broadcast_store.hpp"
#include "sim/receiver/trajectory.hpp"

namespace perigee::sim {

/// One signal of one satellite.
struct Transmission {
  SignalId signal;
  SatelliteId satellite;
  /// What `dsp::signal_of` and the code generators take: from 193 for QZSS, from 120 for SBAS, and the frequency
  /// channel for GLONASS's L1OF and L2OF.
  int prn = 0;
};

/// What reaches the antenna at one instant, as a perfect clock would measure it.
struct Arrival {
  /// The time of arrival minus the time that the code tells, in metres.
  double pseudorange_m = 0;
  /// Grows with the range, as in RINEX, and has no ambiguity.
  double phase_cycles = 0;
  /// Above the antenna's horizon, which on a spacecraft turns with it.
  nav::LookAngles look;
  /// Above the mask and not behind the Earth, and so in the samples.
  bool in_view = false;
  /// Of data and pilot together. With a link budget it changes slowly, as the satellite moves through the antenna's
  /// beam.
  double cn0_dbhz = 0;
};

class RayTracer;

/// The world of a scenario, as one receiver meets it. Threads may share it, and no answer depends on what was asked
/// before. Copies are cheap.
class Truth {
 public:
  /// That of the first receiver.
  Truth(const Scenario& scenario, Reporter& reporter);

  /// That of one of `Scenario::receiver_names`, under the same sky. Its scenario has its own name, motion and seed.
  [[nodiscard]] Truth of_receiver(std::size_t index) const;

  [[nodiscard]] const Scenario& scenario() const;
  /// For each satellite, in view or not: its system's first message and those that the scenario's signals carry, each
  /// from its `transmitted` on. It is made at the first call.
  [[nodiscard]] const nav::BroadcastStore& broadcast() const;
  /// Ordered by satellite.
  [[nodiscard]] std::vector<Transmission> transmissions() const;
  [[nodiscard]] std::vector<Transmission> in_view(GpsTime time) const;

  [[nodiscard]] ReceiverState receiver(GpsTime time) const;
  /// What the receiver's clock reads at `time` beyond what `oscillator_offset_ppm` explains: its noise, and relativity.
  /// Zero at the start, and throughout for a perfect oscillator. It is a cubic over 60 ms, and no part of an `Arrival`.
  [[nodiscard]] double clock_wander_s(GpsTime time) const;
  /// The receiver's clock minus GPS time, with the oscillator's offset.
  [[nodiscard]] double clock_offset_s(GpsTime time) const;

  /// It is smooth while the satellite is in view, and for half a second beyond. Any signal of the satellite's system
  /// may be asked for. E5's phase is the mean of E5a's and E5b's, and its range is what their difference tells. Both
  /// throw `std::out_of_range` for a satellite that is not in the scenario.
  [[nodiscard]] Arrival arrival(Transmission transmission, GpsTime time) const;
  [[nodiscard]] double doppler_hz(Transmission transmission, GpsTime time) const;

  /// The parts behind these.
  [[nodiscard]] const RayTracer& tracer() const;

 private:
  struct Parts;
  explicit Truth(std::shared_ptr<Parts> parts) : parts_(std::move(parts)) {}

  std::shared_ptr<Parts> parts_;
};

}  // namespace perigee::sim
