#pragma once

#include "core/bits.hpp"
#include "dsp/signal_table.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::sim {

/// The symbols of one satellite's message, on its real schedule. Its arguments must outlive it.
class SymbolStream {
 public:
  SymbolStream(const dsp::Signal& signal, const nav::Ephemeris& ephemeris, const nav::SystemParameters& parameters)
      : signal_(&signal), ephemeris_(&ephemeris), parameters_(&parameters) {}

  /// Symbols are counted from the origin of GPS time, by the satellite's clock.
  [[nodiscard]] std::uint8_t at(std::int64_t index);

 private:
  void encode_frame_holding(std::int64_t index);

  const dsp::Signal* signal_;
  const nav::Ephemeris* ephemeris_;
  const nav::SystemParameters* parameters_;
  Bits frame_;
  std::int64_t frame_start_ = 0;
};

}  // namespace perigee::sim
