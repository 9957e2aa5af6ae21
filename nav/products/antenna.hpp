#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/satellite.hpp"
#include "nav/frames/axes.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::nav {

// Transmitters and receivers share one convention. The axes are right-handed and the antenna looks along z.
// - A receiver's x, y and z are east, north and up (ANTEX lists north first), from the antenna reference point.
// - A satellite's are the IGS body axes, from the centre of mass: z to the Earth, x on the Sun's side.
// The zenith (or nadir) angle counts from z, and the azimuth from y towards x. With e the direction to the other end,
//     measured range = range from the reference point - offset . e + variation.

/// The calibration of an antenna on one frequency.
struct PhasePattern {
  System system = System::gps;
  char band = '1';
  /// Of channel 0 for GLONASS.
  double carrier_hz = 0;

  double offset_x_m = 0;
  double offset_y_m = 0;
  double offset_z_m = 0;

  double first_zenith_rad = 0;
  double zenith_step_rad = 0;
  /// The mean over all azimuths. Two values or more.
  std::vector<double> by_zenith_m;
  /// Empty, or rows like `by_zenith_m` for even steps of azimuth from 0 to 2 pi, both included.
  std::vector<double> by_azimuth_and_zenith_m;

  /// From the reference point to the mean phase centre.
  [[nodiscard]] Position<Itrf> offset(const Axes& axes) const { return axes.step(offset_x_m, offset_y_m, offset_z_m); }
  /// Bilinear. Beyond the calibrated zenith angles it keeps the value at their edge.
  [[nodiscard]] double variation_m(double zenith_rad, double azimuth_rad) const;
  [[nodiscard]] double variation_m(const Axes& axes, const Direction<Itrf>& to_other_end) const;
  [[nodiscard]] double last_zenith_rad() const;
};

struct Antenna {
  struct Choice {
    const PhasePattern* pattern;
    /// The carrier is not calibrated, and this is the nearest that is.
    bool substitute;
  };

  /// "TRM59800.00", or a satellite's block, such as "BLOCK IIF", "GLONASS-M" or "GALILEO-2".
  std::string type;
  /// "SCIS" or "NONE". Empty for a satellite.
  std::string radome;
  /// Of a receiver antenna that was calibrated on its own.
  std::string serial_number;
  std::optional<SatelliteId> satellite;
  /// Such as "G063".
  std::string svn;
  /// The release of the model, such as "IGS14_2148", where the file gives it.
  std::string model;
  TimeSpan valid = TimeSpan::always();
  /// Not empty.
  std::vector<PhasePattern> patterns;

  /// The pattern is never null. Another system's calibration of the same carrier is no substitute.
  [[nodiscard]] Choice pattern(System system, char band) const;
};

}  // namespace perigee::nav
