#include "sdr/front_end/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::sdr {
namespace {

std::string describe_band(const StreamInfo& stream) {
  const double width_hz = stream.bandwidth_hz.value_or(stream.is_real ? stream.rate_hz / 2 : stream.rate_hz);
  const double middle_hz = stream.band_center_hz.value_or(stream.center_hz + (stream.is_real ? stream.rate_hz / 4 : 0));
  return fmt::format("{} to {}", format_frequency(middle_hz - width_hz / 2),
                     format_frequency(middle_hz + width_hz / 2));
}

bool holds_any_of(std::span<const StreamInfo> streams, const dsp::Signal& signal) {
  for (int prn = signal.prns.first; prn <= signal.prns.last; ++prn) {
    if (best_stream(streams, dsp::signal_of(signal.id, prn))) return true;
  }
  return false;
}

[[noreturn]] void refuse(std::span<const StreamInfo> streams, const dsp::Signal& signal) {
  std::vector<std::string> bands;
  std::ranges::transform(streams, std::back_inserter(bands), describe_band);
  throw UsageError(fmt::format(
      "{}: {} lies outside the band: it needs {} around {}, and the samples cover {}; check --center and --rate",
      streams.front().name, signal.name, format_frequency(signal.min_bandwidth_hz), format_frequency(signal.carrier_hz),
      fmt::join(bands, " and ")));
}

}  // namespace

double bandwidth_around_hz(const StreamInfo& stream, double carrier_hz) {
  const double offset_hz = std::abs(carrier_hz - stream.center_hz);
  double width_hz = stream.rate_hz - 2 * offset_hz;
  if (stream.is_real) {
    // Real samplers alias on purpose, but only from an IF of a few times their rate, or straight from the antenna.
    const bool aliased_in = offset_hz < 4 * stream.rate_hz || stream.center_hz == 0 || stream.band_center_hz;
    width_hz = aliased_in ? 2 * std::abs(std::remainder(offset_hz, stream.rate_hz / 2)) : 0;
  }
  if (stream.band_center_hz) {
    const double filter_hz = stream.bandwidth_hz.value_or(stream.rate_hz);
    width_hz = std::min(width_hz, filter_hz - 2 * std::abs(carrier_hz - *stream.band_center_hz));
  }
  return std::max(width_hz, 0.0);
}

std::optional<std::size_t> best_stream(std::span<const StreamInfo> streams, const dsp::Signal& row) {
  const auto width_hz = [&](const StreamInfo& stream) { return bandwidth_around_hz(stream, row.carrier_hz); };
  const auto best = std::ranges::max_element(streams, {}, width_hz);
  if (width_hz(*best) < row.min_bandwidth_hz) return std::nullopt;
  return best - streams.begin();
}

Signals choose_signals(std::span<const StreamInfo> streams, const Signals& asked) {
  Signals chosen;
  for (const dsp::Signal& signal : dsp::signal_table()) {
    const bool is_asked = std::ranges::count(asked, &signal) > 0;
    const bool is_held = holds_any_of(streams, signal);
    if (is_asked && !is_held) refuse(streams, signal);
    if (is_asked || (asked.empty() && is_held)) chosen.push_back(&signal);
  }
  if (chosen.empty()) refuse(streams, dsp::signal_table().front());
  return chosen;
}

}  // namespace perigee::sdr
