#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "sim/truth/truth.hpp"

namespace perigee::sim {

/// Called with whole samples of one band after another, by the time at which they start. No band gets more than 0.11 s
/// ahead. It is never called twice at once, but not always on the same thread.
using ByteSink = std::function<void(std::size_t band, std::span<const std::uint8_t>)>;

/// Makes the samples of the scenario's bands, in constant memory, on the threads that oneTBB is allowed. The bytes do
/// not depend on their number. What `sink` throws ends the run and comes out here.
void synthesise_samples(const Truth& truth, const ByteSink& sink, Reporter& reporter);

/// From a short trial, with the satellites that are in view at the start and the processor to itself.
[[nodiscard]] Seconds estimate_run_time(const Truth& truth);

}  // namespace perigee::sim
