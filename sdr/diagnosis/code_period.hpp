#pragma once

#include <complex>
#include <optional>
#include <span>

namespace perigee::sdr {

/// After how many samples something in the noise repeats. GPS codes repeat every millisecond, so this measures the
/// sample rate whatever the IF. It may give a small multiple of the period. Empty if nothing repeats.
[[nodiscard]] std::optional<double> find_code_period(std::span<const std::complex<float>> samples);

}  // namespace perigee::sdr
