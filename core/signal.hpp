#pragma once

#include <compare>
#include <cstdint>

namespace perigee {

/// A signal that Perigee can generate and receive. `dsp/signal_table.hpp` has a row for each.
enum class SignalId : std::uint8_t { gps_l1ca, gal_e1 };

/// The navigation message that a signal carries.
enum class MessageId : std::uint8_t { lnav, inav };

/// The band digit and the attribute letter of a RINEX 3 observation type, as the "1C" of "C1C".
struct ObservationCode {
  char band = '1';
  char attribute = 'C';

  auto operator<=>(const ObservationCode&) const = default;
};

inline constexpr double l1_carrier_hz = 1575.42e6;

}  // namespace perigee
