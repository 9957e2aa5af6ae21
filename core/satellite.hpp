#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace perigee {

enum class System : std::uint8_t { gps, glonass, galileo, beidou, qzss, navic, sbas };

/// RINEX's letter: G, R, E, C, J, I or S.
[[nodiscard]] char system_letter(System system);
[[nodiscard]] std::optional<System> system_from_letter(char letter);
[[nodiscard]] std::string_view system_name(System system);

/// A satellite as RINEX numbers it.
struct SatelliteId {
  System system = System::gps;
  int number = 0;

  auto operator<=>(const SatelliteId&) const = default;
};

/// "G07".
[[nodiscard]] std::string to_string(SatelliteId satellite);
/// Reads "G07", "G 7" or "g7".
[[nodiscard]] std::optional<SatelliteId> parse_satellite(std::string_view text);

}  // namespace perigee
