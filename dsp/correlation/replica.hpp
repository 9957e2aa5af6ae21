#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/correlation/baseband.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::dsp {

/// The subcarriers of a component that a band holds, scaled to unit power.
[[nodiscard]] std::vector<Subcarrier> subcarriers_within(const Signal& signal, const Component& component,
                                                         double bandwidth_hz);

/// A component's primary code on its subcarriers, as a weighted sum of sequences of signs.
class Replica {
 public:
  /// Before the code's first sign come so many from its end, and after its last it starts again.
  static constexpr int margin_signs = 128;

  struct Sequence {
    /// Conjugate, so that it turns a part in quadrature back into phase.
    std::complex<double> amplitude;
    int signs_per_chip;
    std::int64_t length_signs;
    /// The first sign is the lowest bit. The kernel's padding comes before and after.
    std::vector<std::uint32_t> words;
  };

  Replica(const Signal& signal, const Component& component, int prn, const Baseband& baseband);

  [[nodiscard]] std::span<const Sequence> sequences() const { return sequences_; }
  /// At the nominal code rate.
  [[nodiscard]] double chips_per_sample() const { return chips_per_sample_; }
  /// If q chips take a whole number of samples, a sampled code moves only in steps of 1/q sample: 73 m at 4.092 Msps.
  /// Spreading its edges evenly over one such step makes it move smoothly on average.
  [[nodiscard]] double edge_spread_chips() const { return edge_spread_chips_; }

  /// Early to late: a sample resolves all that the band holds, and the spread of the edges blurs the peak further.
  [[nodiscard]] double tap_spacing_chips() const {
    return std::clamp(chips_per_sample_ + edge_spread_chips_, 0.1, 0.5);
  }

 private:
  double chips_per_sample_;
  double edge_spread_chips_;
  std::vector<Sequence> sequences_;
};

}  // namespace perigee::dsp
