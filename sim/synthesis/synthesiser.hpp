#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "sim/truth/truth.hpp"

namespace perigee::sim {

/// Called with one block after another, in order and never twice at once, but not always on the same thread.
using ByteSink = std::function<void(std::size_t band, std::span<const std::uint8_t>)>;

/// The duration by the receiver's clock, rounded up to a multiple of eight samples so that packed ones fill their
/// bytes.
[[nodiscard]] std::int64_t sample_count(const Scenario& scenario);

/// Makes the scenario's samples in its format, in constant memory, on the threads that oneTBB is allowed. The bytes do
/// not depend on their number. What `sink` throws ends the run and comes out here.
void synthesise_samples(const Truth& truth, const ByteSink& sink, Reporter& reporter);

}  // namespace perigee::sim
