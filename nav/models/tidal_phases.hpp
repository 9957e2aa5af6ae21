#pragma once

#include <array>
#include <complex>

#include "core/time.hpp"

namespace perigee::nav {

/// Names a tidal wave by its multiples of lunar time and of the mean longitudes of the Moon, the Sun, the lunar
/// perigee, the lunar node (negated) and the perihelion. The first is 0, 1 or 2 cycles a day.
using Doodson = std::array<int, 6>;

[[nodiscard]] double frequency_deg_per_day(const Doodson& wave);

/// The phase at Greenwich of any tidal wave at one instant.
class TidalPhases {
 public:
  explicit TidalPhases(GpsTime time);

  /// exp(i * phase). No multiple may exceed 6.
  [[nodiscard]] std::complex<double> phasor(const Doodson& wave) const {
    const auto power = [&](int i) { return powers_[i][largest_multiple + wave[i]]; };
    return (power(0) * power(1)) * (power(2) * power(3)) * (power(4) * power(5));
  }

 private:
  static constexpr int largest_multiple = 6;
  std::array<std::array<std::complex<double>, 2 * largest_multiple + 1>, 6> powers_;
};

}  // namespace perigee::nav
