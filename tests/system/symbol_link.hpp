#pragma once

#include <ostream>
#include <vector>

#include "sdr/channels/frame_sync.hpp"
#include "sim/synthesis/symbol_stream.hpp"

namespace perigee::test {

/// One signal of one satellite.
struct Sender {
  const dsp::Signal* signal;
  int prn;
  SatelliteId satellite;
};

void PrintTo(const Sender& sender, std::ostream* out);

[[nodiscard]] Sender sender_of(SignalId id, int prn);
/// One for each row of the signal table, and a geostationary BeiDou satellite.
[[nodiscard]] std::vector<Sender> every_sender();

/// A made-up ephemeris of the system's first message, with a toe that this message can say, near the one given.
void add_orbit(nav::BroadcastStore& store, SatelliteId satellite, GpsTime toe, GpsTime transmitted);

struct Link {
  GpsTime start;
  double duration_s = 0;
  /// A symbol's amplitude over the noise's standard deviation.
  double amplitude = 100;
  bool inverted = false;
  unsigned seed = 1;
};

struct HeardFrame {
  sdr::Frame frame;
  nav::Decoded decoded;
  /// By `first_period`, and when it was given.
  GpsTime start;
  GpsTime given;
};

/// From the simulator's symbols, through noise, to what the receiver's decoder tells.
[[nodiscard]] std::vector<HeardFrame> listen(const Sender& sender, const nav::BroadcastStore& on_air, const Link& link);

[[nodiscard]] nav::BroadcastStore store_of(const std::vector<HeardFrame>& heard);

}  // namespace perigee::test
