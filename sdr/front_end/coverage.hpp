#pragma once

#include <span>

#include "dsp/signal_table.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

using dsp::Signals;

/// The width of the part of a stream's band that is centred on a carrier. Zero if the carrier lies outside.
[[nodiscard]] double bandwidth_around_hz(const StreamInfo& stream, double carrier_hz);

/// The first of the streams that hold most of a satellite's row. Empty if none holds enough.
[[nodiscard]] std::optional<std::size_t> best_stream(std::span<const StreamInfo> streams, const dsp::Signal& row);

/// In the table's order, the signals asked for or, if none is, all that the streams hold. One with frequency channels
/// needs only some of them. Throws a `UsageError` for a signal outside the bands.
[[nodiscard]] Signals choose_signals(std::span<const StreamInfo> streams, const Signals& asked);

}  // namespace perigee::sdr
