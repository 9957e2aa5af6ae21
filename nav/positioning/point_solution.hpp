#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "nav/frames/covariance.hpp"

namespace perigee::nav {

struct Motion {
  Velocity<Itrf> velocity;
  /// Seconds that the receiver's clock gains in a second.
  double clock_drift = 0;
  /// Satellites of the position whose Doppler was found faulty.
  std::vector<SatelliteId> excluded;
};

/// For equal weights and one clock.
struct Dop {
  double position = 0;
  double horizontal = 0;
  double vertical = 0;
};

enum class IonosphereModel : std::uint8_t { none, night_floor, klobuchar };

using SatelliteSignal = std::pair<SatelliteId, ObservationCode>;

/// Signals that a receiver delays alike.
struct SignalKind {
  System system = System::gps;
  ObservationCode code;
  /// BeiDou's older satellites are offset from its newer ones by metres.
  bool beidou_2 = false;

  auto operator<=>(const SignalKind&) const = default;
};

struct PointSolution {
  /// The true GPS time at which the antenna was at `position`.
  GpsTime time;
  Position<Itrf> position;
  PositionCovariance covariance;
  /// The receiver's clock minus GPS time, as GPS's first signal has it. Without GPS, minus the time of another
  /// system, which is within a microsecond of that.
  double clock_offset_s = 0;
  /// What each signal's ranges have on top of that.
  std::map<SignalKind, double> offsets_s;
  /// Empty without four Dopplers that agree.
  std::optional<Motion> motion;

  Dop dop;
  std::vector<SatelliteId> used;
  /// Found faulty. Those that are unhealthy, masked or without an ephemeris are in neither list.
  std::vector<SatelliteId> excluded;
  /// Found to disagree with the other signals of their satellites.
  std::vector<SatelliteSignal> excluded_signals;
  /// Of the satellites used, after the fit, and weighted as in it.
  double residual_rms_m = 0;
  /// With none, as from four satellites, a fault would have gone unseen.
  int redundancy = 0;
  IonosphereModel ionosphere = IonosphereModel::none;
};

enum class PointFailure : std::uint8_t {
  too_few_satellites,
  no_ephemerides,
  bad_geometry,
  inconsistent,
  no_convergence
};

/// A clause to follow "no fix: ".
[[nodiscard]] std::string_view describe(PointFailure failure);

}  // namespace perigee::nav
