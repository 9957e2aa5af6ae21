#pragma once

#include <complex>
#include <optional>
#include <span>

namespace perigee::sdr {

/// After how many samples something in the noise repeats. GPS codes repeat every millisecond, so this measures the
/// sample rate whatever the IF. It is only a guess to be tried, and may be a small multiple of the period. Empty for
/// too few samples.
[[nodiscard]] std::optional<double> find_code_period(std::span<const std::complex<float>> samples);

}  // namespace perigee::sdr
