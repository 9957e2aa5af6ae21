#pragma once

#include <complex>
#include <vector>

#include "dsp/acquisition/snapshot.hpp"

namespace perigee::dsp {

/// The first `count` samples of the snapshot at another rate, filtered against aliasing and without delay.
[[nodiscard]] std::vector<std::complex<float>> resample(const Snapshot& snapshot, double rate_hz, std::size_t count);

}  // namespace perigee::dsp
