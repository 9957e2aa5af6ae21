#include "sdr/diagnosis/levels.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace perigee::sdr {

std::optional<std::string> check_levels(std::span<const std::complex<float>> samples, const StreamInfo& stream) {
  if (std::ranges::adjacent_find(samples, std::not_equal_to{}) == samples.end()) {
    return "the first samples all have the same value; check that the front end was running";
  }
  // Coarse quantisers sit at their limits by design.
  if (!stream.full_scale || stream.bits < 8) return std::nullopt;

  const auto share_within = [&](float margin) {
    const auto near_limit = [&](std::complex<float> sample) {
      return std::min(sample.real() - stream.full_scale->first, stream.full_scale->second - sample.real()) <= margin;
    };
    return static_cast<double>(std::ranges::count_if(samples, near_limit)) / static_cast<double>(samples.size());
  };
  if (const double clipped = share_within(1); clipped > 0.2) {
    return fmt::format("{:.0f} % of the samples are clipped at full scale; lower the front end's gain", 100 * clipped);
  }
  if (share_within((stream.full_scale->second - stream.full_scale->first) / 4) > 0.7) {
    return fmt::format(
        "the samples crowd both ends of {}'s range, as unsigned ones do when read as signed, and signed ones "
        "as unsigned; check --format",
        stream.format);
  }
  return std::nullopt;
}

}  // namespace perigee::sdr
