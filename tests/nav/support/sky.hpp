#pragma once

#include "core/observation.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::nav::fixture {

/// A Thursday noon.
[[nodiscard]] GpsTime noon();

/// A made-up satellite with every term of a likely size. Numbers 1 to 30 make a constellation.
[[nodiscard]] Ephemeris ephemeris(SatelliteId satellite, GpsTime toe = noon());
/// Made-up values that every message and format can hold exactly.
[[nodiscard]] SystemParameters parameters();
/// Thirty satellites of GPS and thirty of Galileo.
[[nodiscard]] BroadcastStore constellations();

/// On a straight line in the Earth's frame, and at `position` at noon.
struct Receiver {
  Position<Itrf> position;
  Velocity<Itrf> velocity;
  double clock_offset_s = 0;
  double clock_drift = 0;
};

/// Exact code and Doppler at noon, in a vacuum, of the satellites above an elevation. It shares neither the light
/// time nor the Doppler formula with the code under test.
[[nodiscard]] ObservationEpoch observe(const BroadcastStore& store, const Receiver& receiver, double min_elevation_deg);

/// GPS and Galileo from a RINEX 3 file whose first columns are C1C, L1C, D1C and S1C.
[[nodiscard]] std::vector<ObservationEpoch> parse_l1_observations(const std::string& rinex);

/// Equal in every field but the time of transmission and GPS's fit interval, to the 12 digits of a RINEX file.
void expect_same_ephemeris(const Ephemeris& actual, const Ephemeris& expected);

}  // namespace perigee::nav::fixture
