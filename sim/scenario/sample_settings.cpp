#include "sim/scenario/sample_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::sim {
namespace {

/// From 0 Hz in the samples.
double distance_hz(const SampleSettings& band, double frequency_hz) {
  const double offset_hz = frequency_hz - band.center_hz;
  return std::abs(band.format.is_real ? std::remainder(offset_hz, band.rate_hz) : offset_hz);
}

bool holds_signal(const SampleSettings& band, SignalId id) {
  const dsp::PrnRange prns = dsp::signal_of(id).prns;
  for (int prn = prns.first; prn <= prns.last; ++prn) {
    const dsp::Signal& row = dsp::signal_of(id, prn);
    if (band.holds(row.carrier_hz, row.min_bandwidth_hz / 2)) return true;
  }
  return false;
}

}  // namespace

std::int64_t SampleSettings::sample_count(double duration_s) const {
  return (std::llround(duration_s * rate_hz) + 7) / 8 * 8;
}

bool SampleSettings::holds(double frequency_hz, double margin_hz) const {
  const double from_filter_hz = std::abs(frequency_hz - filter_center_hz.value_or(center_hz));
  if (bandwidth_hz && from_filter_hz + margin_hz > *bandwidth_hz / 2) return false;
  const double from_zero_hz = distance_hz(*this, frequency_hz);
  return from_zero_hz + margin_hz <= rate_hz / 2 && (!format.is_real || from_zero_hz >= margin_hz);
}

std::optional<std::string> band_fault(const SampleSettings& band, const dsp::Signal& row) {
  const double margin_hz = row.min_bandwidth_hz / 2;
  if (band.holds(row.carrier_hz, margin_hz)) return std::nullopt;
  const double from_zero_hz = distance_hz(band, row.carrier_hz);
  if (band.format.is_real && from_zero_hz < margin_hz) {
    return fmt::format(
        "in real samples {} would overlap its mirror image; set center_hz to the carrier, {}, minus an IF of at least "
        "{}",
        row.name, format_frequency(row.carrier_hz), format_frequency(margin_hz));
  }
  if (from_zero_hz + margin_hz > band.rate_hz / 2) {
    return fmt::format(
        "{} reaches {} from the centre, and the samples only {}; raise rate_hz or bring center_hz nearer {}", row.name,
        format_frequency(from_zero_hz + margin_hz), format_frequency(band.rate_hz / 2),
        format_frequency(row.carrier_hz));
  }
  return fmt::format(
      "{} needs {} about {}, which the filter does not pass; raise bandwidth_hz or move filter_center_hz", row.name,
      format_frequency(row.min_bandwidth_hz), format_frequency(row.carrier_hz));
}

std::optional<std::string> fault_of_all_bands(const std::vector<SampleSettings>& bands, SignalId signal) {
  if (std::ranges::any_of(bands, [&](const SampleSettings& band) { return holds_signal(band, signal); })) return {};
  const dsp::Signal& row = dsp::signal_of(signal);
  const auto remoteness = [&](const SampleSettings& band) { return std::abs(band.center_hz - row.carrier_hz); };
  return band_fault(*std::ranges::min_element(bands, {}, remoteness), row);
}

std::vector<SignalId> signals_in_band(const std::vector<SampleSettings>& bands, std::size_t band,
                                      const std::vector<SignalId>& signals) {
  std::vector<SignalId> held;
  std::ranges::copy_if(signals, std::back_inserter(held), [&](SignalId id) {
    const auto holds_directly = [id](const SampleSettings& each) {
      const bool is_folded = std::abs(dsp::signal_of(id).carrier_hz - each.center_hz) > each.rate_hz / 2;
      return holds_signal(each, id) && !(each.format.is_real && !each.bandwidth_hz && is_folded);
    };
    return holds_directly(bands[band]) ||
           (holds_signal(bands[band], id) && std::ranges::none_of(bands, holds_directly));
  });
  return held;
}

}  // namespace perigee::sim
