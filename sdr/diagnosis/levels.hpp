#pragma once

#include <optional>
#include <string>

#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

/// What is wrong with the size of some samples, as "cause; cure": they are constant, clipped, or of the wrong sign
/// type.
[[nodiscard]] std::optional<std::string> check_levels(std::span<const std::complex<float>> samples,
                                                      const StreamInfo& stream);

}  // namespace perigee::sdr
