#pragma once

#include <complex>
#include <functional>
#include <span>

#include "apps/report/report.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::apps::report {

using Samples = std::span<const std::complex<float>>;

/// More would add little to these charts.
inline constexpr std::size_t samples_shown = 1 << 16;

[[nodiscard]] Plot histogram(Samples samples, const sdr::StreamInfo& stream);

/// Without lines. Theirs are in MHz and dB.
[[nodiscard]] Plot spectrum_frame(const sdr::StreamInfo& stream);
/// `radio_hz` tells what lies at a frequency in the samples.
[[nodiscard]] Plot spectrum(Samples samples, const sdr::StreamInfo& stream,
                            const std::function<double(double)>& radio_hz);

}  // namespace perigee::apps::report
