#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

/// Opens the same samples again in another format. It may throw.
using Reopen = std::function<std::unique_ptr<SampleSource>(const std::string& format)>;

/// Tries other rates, centre frequencies and formats on samples that show no satellite. If one of them brings GPS to
/// light, says so as "cause; cure".
[[nodiscard]] std::optional<std::string> find_wrong_setting(std::span<const std::complex<float>> samples,
                                                            const StreamInfo& stream, const Reopen& reopen);

[[nodiscard]] std::string inverted_spectrum_cause();

}  // namespace perigee::sdr
