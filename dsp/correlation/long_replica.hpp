#pragma once

#include "dsp/correlation/replica.hpp"

namespace perigee::dsp {

/// A BPSK code that is too long to tabulate, as L2CL's would take 100 MB. Its masks are made when they are needed.
///
/// The few chips that a column of samples meets are looked up once. A row's mask is then one of two neighbouring chips,
/// and which of them is a comparison of bytes.
class LongReplica {
 public:
  static constexpr int max_columns = 512;

  /// The chips around a run of columns.
  struct Windows {
    /// Of a chip at the first sample, in 256ths, less 128.
    std::array<std::int8_t, max_columns> fractions;
    /// Eight to a byte.
    std::array<std::array<std::int8_t, max_columns>, 3> chips;
    double chips_per_sample;
    int columns;
  };
  /// Row by row.
  using Masks = std::array<std::int8_t, Baseband::rows * max_columns>;

  LongReplica(const Signal& signal, const Component& component, int prn, const Baseband& baseband);

  /// A gated code is the sum of two sequences of signs, each with this amplitude.
  [[nodiscard]] std::size_t sequences() const { return packed_.size(); }
  [[nodiscard]] std::complex<double> amplitude() const { return amplitude_; }

  /// `start_chips` counts from the start of the whole code.
  void look_up(std::size_t sequence, double start_chips, double chips_per_sample, int columns, Windows& windows) const;
  /// For a tap within a chip of the prompt.
  static void write_masks(const Windows& windows, double offset_chips, Masks& masks);

 private:
  std::complex<double> amplitude_;
  double edge_spread_chips_;
  /// The first chip is the lowest bit. Some of the code's other end lies on either side.
  std::vector<std::vector<std::uint8_t>> packed_;
};

}  // namespace perigee::dsp
