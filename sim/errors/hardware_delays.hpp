#pragma once

#include <array>

#include "dsp/signal_table.hpp"
#include "sim/errors/random.hpp"

namespace perigee::sim {

/// A value for each signal.
class BySignal {
 public:
  [[nodiscard]] double& operator[](SignalId signal) { return values_.at(static_cast<int>(signal)); }
  [[nodiscard]] double operator[](SignalId signal) const { return values_.at(static_cast<int>(signal)); }

 private:
  std::array<double, static_cast<std::size_t>(SignalId::navic_l5) + 1> values_{};
};

/// Values within `size`. Signals of one system that pass through the same filters share theirs: those on one carrier,
/// and the three of E5.
[[nodiscard]] inline BySignal biases_by_band(Random random, double size) {
  BySignal biases;
  for (const dsp::Signal& signal : dsp::signal_table()) {
    const char band = signal.observation_code.band;
    const bool of_e5 = signal.system == System::galileo && (band == '7' || band == '8');
    biases[signal.id] = random[static_cast<int>(signal.system)][of_e5 ? '5' : band].within(size);
  }
  return biases;
}

}  // namespace perigee::sim
