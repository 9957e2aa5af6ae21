#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "nav/frames/axes.hpp"
#include "nav/frames/geodetic.hpp"
#include "nav/models/site_troposphere.hpp"
#include "nav/products/orbit_source.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

struct Antenna;

/// One signal on its way from a satellite to a receiver: all that a correction may depend on.
struct Link {
  double carrier_hz = 0;
  Emission emission;
  Position<Itrf> receiver;
  Geodetic site;
  LookAngles look;

  // Point positioning needs none of these.
  SatelliteId satellite;
  char band = '1';
  /// Null where unknown.
  const Antenna* satellite_antenna = nullptr;
  Axes satellite_axes;
  Axes receiver_axes;
  double wind_up_cycles = 0;
  TroposphereMapping mapping;
  ZenithDelays zenith;
};

/// What an effect adds to the geometric range.
struct Delay {
  double code_m = 0;
  double phase_m = 0;
  /// Of the error that is left once it is applied.
  double variance_m2 = 0;
};

struct Correction {
  std::string_view name;
  std::function<Delay(const Link&)> delay;
};

/// Raw code and phase are the geometric range, plus the receiver's clock, plus the sum of these.
using ObservationModel = std::vector<Correction>;

[[nodiscard]] Delay total_delay(const ObservationModel& model, const Link& link);

[[nodiscard]] Correction satellite_clock();
/// TGD or BGD. Right only for signals on L1.
[[nodiscard]] Correction l1_group_delay();
/// Without parameters, the night-time floor with the variance of not knowing the day.
[[nodiscard]] Correction klobuchar_ionosphere(const std::optional<Klobuchar>& parameters);
[[nodiscard]] Correction standard_troposphere();

}  // namespace perigee::nav
