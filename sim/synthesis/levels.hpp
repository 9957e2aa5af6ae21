#pragma once

#include "sim/truth/truth.hpp"

namespace perigee::sim {

/// On the scale of the sample format.
struct SampleLevels {
  /// Of one component, whether or not the noise is switched on.
  double noise_sigma;
  /// The root of a signal's power in complex samples, and the peak of its carrier in real ones.
  double amplitude;
};

/// Floating point gets noise of unit variance. An integer format gets the gain that distorts least.
[[nodiscard]] SampleLevels choose_levels(const Truth& truth);

}  // namespace perigee::sim
