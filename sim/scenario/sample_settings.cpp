#include "sim/scenario/sample_settings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/toml_table.hpp"

namespace perigee::sim {
namespace {

using nav::TomlTable;

SampleSettings read_samples(const TomlTable& root, const std::vector<SignalId>& signals) {
  const TomlTable table = root.table("samples", {"rate_hz", "center_hz", "format", "noise"});
  SampleSettings samples{
      .rate_hz = table.frequency_hz("rate_hz", 1e6, 1e10),
      .center_hz = table.frequency_hz("center_hz", 0, 1e10, dsp::signal_of(signals.front()).carrier_hz),
      .noise = table.flag("noise", true)};
  if (table.has("format")) {
    const std::string name = table.text("format");
    const auto format = dsp::parse_sample_format(name);
    if (!format) table.fail("format", fmt::format("is \"{}\"; {}", name, dsp::sample_format_advice(name)));
    samples.format = *format;
  }
  for (const SignalId signal : signals) {
    const char* suspect = table.has("center_hz") || samples.format.is_real ? "center_hz" : "rate_hz";
    if (const auto fault = band_fault(samples, signal)) table.fail(suspect, "does not suit the signals: " + *fault);
  }
  return samples;
}

}  // namespace

std::vector<SampleSettings> read_bands(const TomlTable& root, const std::vector<SignalId>& signals) {
  if (!root.has("samples")) return {};
  return {read_samples(root, signals)};
}

std::optional<std::string> band_fault(const SampleSettings& samples, SignalId id) {
  const dsp::Signal& signal = dsp::signal_of(id);
  const double margin_hz = signal.min_bandwidth_hz / 2;
  // Real samples may take the carrier from any Nyquist zone, but not from where it overlaps its own mirror image.
  const double offset_hz = signal.carrier_hz - samples.center_hz;
  const double distance_hz = std::abs(samples.format.is_real ? std::remainder(offset_hz, samples.rate_hz) : offset_hz);
  if (samples.format.is_real && distance_hz < margin_hz) {
    return fmt::format(
        "in real samples {} would overlap its mirror image; set center_hz to the carrier, {}, minus an IF of at least "
        "{}",
        signal.name, format_frequency(signal.carrier_hz), format_frequency(margin_hz));
  }
  if (distance_hz + margin_hz <= samples.rate_hz / 2) return std::nullopt;
  return fmt::format(
      "{} reaches {} from the centre, and the samples only {}; raise rate_hz or bring center_hz nearer {}", signal.name,
      format_frequency(distance_hz + margin_hz), format_frequency(samples.rate_hz / 2),
      format_frequency(signal.carrier_hz));
}

}  // namespace perigee::sim
