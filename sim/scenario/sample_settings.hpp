#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/constants.hpp"
#include "core/signal.hpp"
#include "core/signal_id.hpp"
#include "dsp/sample_format.hpp"

namespace perigee::nav {
class TomlTable;
}

namespace perigee::sim {

/// One band. `docs/simulated-samples.md` gives each field's key.
struct SampleSettings {
  /// Both by the receiver's own oscillator.
  double rate_hz = 4e6;
  double center_hz = l1_carrier_hz;
  dsp::SampleFormat format;
  bool noise = true;
};

/// From the root of a scenario file. Empty if it asks for no samples.
[[nodiscard]] std::vector<SampleSettings> read_bands(const nav::TomlTable& root, const std::vector<SignalId>& signals);

/// The cause and the cure, if the samples cannot hold the signal.
[[nodiscard]] std::optional<std::string> band_fault(const SampleSettings& samples, SignalId id);

}  // namespace perigee::sim
