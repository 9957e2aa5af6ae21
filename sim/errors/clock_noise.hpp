#pragma once

#include <vector>

#include "sim/errors/random.hpp"
#include "sim/scenario/errors.hpp"

namespace perigee::sim {

/// A clock's random phase with power-law spectrum, as a smooth function of time that keeps no history: the sum of one
/// smooth process for each octave of time scales.
class ClockNoise {
 public:
  /// None.
  ClockNoise() = default;
  /// It follows `stability` from about twenty times `finest_s` on. Steering removes what is slower than `slowest_s`.
  ClockNoise(Random random, const Stability& stability, double finest_s, double slowest_s);

  /// Zero at the start, where its slow parts have no slope either.
  [[nodiscard]] double offset_s(double elapsed_s) const;

 private:
  struct Octave {
    Random random;
    double steps_per_s;
    double amplitude_s;
  };

  std::vector<Octave> octaves_;
  double start_s_ = 0;
  double start_slope_ = 0;
};

}  // namespace perigee::sim
